/** Shows the example that the address names, beside its source. */
import { render } from "lit";
import { html } from "marea";
import { EXAMPLES, theme } from "./common/header.js";
import "./common/network.js";

const wanted = location.search.slice(1);
const name = (Object.hasOwn(EXAMPLES, wanted) ? wanted : "profile") as keyof typeof EXAMPLES;
const file = name === "script-tag" ? `${name}.html` : `${name}.ts`;
const path = `/demo/examples/${file}`;

document.title = `Marea: ${EXAMPLES[name]}`;
document.querySelector("h1")!.textContent = EXAMPLES[name];
document.querySelector("pre")!.textContent = await (await fetch(`/source/${file}`)).text();
/** The page in the frame follows the system's theme by itself, but knows nothing of the demo's switch. */
function paintFrame(): void {
  const page = document.querySelector("iframe")?.contentDocument;
  page?.documentElement.classList.toggle("sl-theme-dark", theme.model.dark);
}
theme.subscribe(paintFrame);

render(
  name === "script-tag"
    ? html`<iframe title="The page" src=${path} @load=${paintFrame}></iframe>`
    : (await import(path)).markup,
  document.querySelector<HTMLElement>("#example")!,
);
