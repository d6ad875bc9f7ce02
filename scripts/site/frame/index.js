/* global Marea */
/** Runs an example in the playground's frame, on the script-tag build, beside the inspector. */
import defaults from "./defaults.css";
import { MARKUP } from "./markup.js";
import { provideStorage } from "./sandbox.js";
import { PretendRequest, pretendFetch } from "./server.js";
import { restoreState, watchState } from "./state.js";
import "./shoelace.js";

/** How long the example's loops may keep the page busy. */
const LONGEST_LOOP_MS = 1000;
const PROVIDED = /^(marea|lit|@lit\/context|@tanstack\/query-core)(\/|$)/;

provideStorage();
Object.assign(globalThis, { fetch: pretendFetch, XMLHttpRequest: PretendRequest });

const tell = (message) => parent.postMessage(message, "*");

/** The address of the edited file's script, by which its lines are found in a stack. */
let entryUrl;

function report(error) {
  const line = error?.isLoop
    ? error.line
    : Number(error?.stack?.split(`${entryUrl}:`)[1]?.match(/^\d+/));
  tell({ problem: { message: String(error?.message ?? error), line } });
}

addEventListener("error", ({ error, message }) => report(error ?? message));
addEventListener("unhandledrejection", ({ reason }) => report(reason));
addEventListener("marea-error", ({ detail: { error } }) => {
  // A request that fails is no mistake in the code.
  const isFromServer = ["IoError", "NetworkError", "TimeoutError"].includes(error?.name);
  if (!isFromServer) report(error);
});

// A warning of Marea's names a mistake that throws nothing.
const { warn } = console;
console.warn = (text, ...more) => {
  warn(text, ...more);
  const message = /^Marea \[.*?\] (.*)/s.exec(text)?.[1];
  if (message) report(new Error(message));
};

let busySince;

/** The compiler puts a call of this into each loop. */
globalThis.checkLoop = (line) => {
  if (busySince === undefined) setTimeout(() => (busySince = undefined));
  busySince ??= performance.now();
  if (performance.now() - busySince < LONGEST_LOOP_MS) return;
  throw Object.assign(new RangeError("This loop was stopped, because it did not end."), {
    line,
    isLoop: true,
  });
};

/** Loads a module as a script of its own, since only that gives true lines in every browser's stacks. */
async function loadFactory(code, isEntry) {
  const source = `document.currentScript.factory = async function (require, exports) {${code}\n}`;
  const script = document.createElement("script");
  script.src = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  if (isEntry) entryUrl = script.src;
  await new Promise((resolve) => document.head.append(Object.assign(script, { onload: resolve })));
  return script.factory;
}

/** Shows each element as it is defined, with default styles. */
function showNewElements() {
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(defaults);
  document.adoptedStyleSheets = [sheet];
  const define = customElements.define.bind(customElements);
  customElements.define = (tag, Element, options) => {
    if (tag.startsWith("sl-")) return define(tag, Element, options);
    const { createRenderRoot } = Element.prototype;
    Element.prototype.createRenderRoot = function () {
      const root = createRenderRoot.call(this);
      if (root !== this) root.adoptedStyleSheets = [sheet, ...root.adoptedStyleSheets];
      return root;
    };
    define(tag, Element, options);
    const markup = MARKUP[tag] ?? `<${tag}></${tag}>`;
    queueMicrotask(() => document.querySelector("main").insertAdjacentHTML("beforeend", markup));
  };
}

async function openInspector() {
  Marea.inspect();
  const inspector = document.querySelector("marea-inspector");
  await inspector.updateComplete;
  const panel = inspector.shadowRoot.querySelector("section");
  new ResizeObserver(() => (document.body.style.bottom = `${panel.offsetHeight}px`)).observe(panel);
  return inspector.session;
}

/** `modules` lists each file after those that it imports. */
async function run({ modules, state }) {
  const exportsOf = {};
  function require(name) {
    if (PROVIDED.test(name)) return Marea;
    if (name.startsWith("@shoelace-style/")) return {};
    if (name in exportsOf) return exportsOf[name];
    throw new Error(`The playground has no module "${name}".`);
  }
  const session = await openInspector();
  await restoreState(session, state);
  watchState(session, (state) => tell({ state }));
  showNewElements();
  for (const module of modules) {
    const factory = await loadFactory(module.code, module === modules.at(-1));
    exportsOf[module.name] = {};
    await factory(require, exportsOf[module.name]);
  }
}

addEventListener("message", ({ source, data }) => {
  if (source === parent) run(data).catch(report);
});
tell({ isReady: true });
