/** Shows the example that the address names, beside its source. */
import { render } from "lit";
import { html } from "marea";
import { EXAMPLES } from "./common/header.js";
import "./common/network.js";

const wanted = location.search.slice(1);
const name = (Object.hasOwn(EXAMPLES, wanted) ? wanted : "profile") as keyof typeof EXAMPLES;
const file = name === "script-tag" ? `${name}.html` : `${name}.ts`;
const path = `/demo/examples/${file}`;

document.title = `Marea: ${EXAMPLES[name]}`;
document.querySelector("h1")!.textContent = EXAMPLES[name];
document.querySelector("pre")!.textContent = await (await fetch(`/source/${file}`)).text();
render(
  name === "script-tag"
    ? html`<iframe title="The page" src=${path}></iframe>`
    : (await import(path)).markup,
  document.querySelector<HTMLElement>("#example")!,
);
