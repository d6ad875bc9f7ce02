/** The Shoelace components that the manual's examples use, with a theme. */
import "@shoelace-style/shoelace/dist/components/alert/alert.js";
import "@shoelace-style/shoelace/dist/components/button/button.js";
import "@shoelace-style/shoelace/dist/components/checkbox/checkbox.js";
import "@shoelace-style/shoelace/dist/components/dialog/dialog.js";
import "@shoelace-style/shoelace/dist/components/input/input.js";
import "@shoelace-style/shoelace/dist/components/skeleton/skeleton.js";
import dark from "@shoelace-style/shoelace/dist/themes/dark.css";
import light from "@shoelace-style/shoelace/dist/themes/light.css";

document.head.append(Object.assign(document.createElement("style"), { textContent: light + dark }));

const prefersDark = matchMedia("(prefers-color-scheme: dark)");
const chooseTheme = () =>
  document.documentElement.classList.toggle("sl-theme-dark", prefersDark.matches);
prefersDark.addEventListener("change", chooseTheme);
chooseTheme();
