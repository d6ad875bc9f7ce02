/* global Marea */
/** Runs an example in the playground's frame, on the script-tag build, beside the inspector. */
// A sandboxed frame may store nothing, so outboxes get a database in memory.
import * as database from "fake-indexeddb";
import { createServer } from "./server.js";

for (const [name, value] of Object.entries(database))
  if (name !== "default") Object.defineProperty(globalThis, name, { value, configurable: true });

const tell = (message) => parent.postMessage(message, "*");
const server = createServer(() => tell({ hasRefused: true }));
globalThis.fetch = server.fetch;

/** The tutorial's own pretend server would not heed the controls. */
const call = (url, init) => Marea.utils.json(fetch(url, init));
const provided = {
  "docs/tutorial/server.ts": {
    load: (signal) => call("/todos", { signal }),
    save: (todo, signal) =>
      call(`/todos/${todo.id}`, { method: "PUT", body: JSON.stringify(todo), signal }),
  },
};

/** The line of the edited file that an error came through, if any. */
const lineOf = (error) => /example\.ts:(\d+)/.exec(error?.stack)?.[1];
const report = (error) =>
  tell({ problem: { message: String(error?.message ?? error), line: lineOf(error) } });

addEventListener("error", ({ error }) => report(error));
addEventListener("unhandledrejection", ({ reason }) => report(reason));
addEventListener("marea-error", ({ detail: { error } }) => {
  if (!["IoError", "NetworkError"].includes(error?.name)) report(error);
});

function run({ modules, entry }) {
  const require = (name) => {
    if (/^(marea|lit|@tanstack\/query-core)(\/|$)/.test(name)) return Marea;
    if (!(name in modules)) throw new Error(`The playground has no module "${name}".`);
    if (name in provided) return provided[name];
    const source = `(function (require, exports) {${modules[name]}\n})\n//# sourceURL=${name === entry ? "example.ts" : name}`;
    (0, eval)(source)(require, (provided[name] = {}));
    return provided[name];
  };

  Marea.inspect();
  // The element that is defined last is the one to show.
  let tag;
  const define = customElements.define.bind(customElements);
  customElements.define = (name, ...rest) => define((tag = name), ...rest);
  try {
    require(entry);
    if (!tag) throw new Error("Define an element with create.element, and it shows here.");
    document.body.append(document.createElement(tag));
  } catch (error) {
    report(error);
  }
}

addEventListener("message", ({ source, data }) => {
  if (source !== parent) return;
  server.configure(data.server);
  if (data.modules) run(data);
});
tell({ isReady: true });
