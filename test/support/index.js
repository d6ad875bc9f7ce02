/** What the browser tests share. After each test, all that these helpers made is taken down. */
import { expect } from "chai";
import { create, html, regulator } from "marea";
import { timers } from "./peers.bundle.js";

export { expect };

const isDevelopment = document.documentElement.dataset.build === "development";

/** Like `it`, but the test is reported as skipped unless it `applies`. */
const itWhere = (applies) => (title, test) => it(title, applies ? test : undefined);

/** For what only the development build does. */
export const itInDevelopment = itWhere(isDevelopment);
/** For a browser that lets a page collect garbage. */
export const itWithGc = itWhere(Boolean(globalThis.gc));

/** The faults that reached the window, and what was logged, during this test. */
export const faults = [];
export const logged = { warn: [], error: [], log: [] };

const cleanups = [];
export const afterTest = (cleanup) => cleanups.push(cleanup);

function hear(event) {
  faults.push(event.detail);
  event.preventDefault();
}
export const stopHearingFaults = () => removeEventListener("marea-error", hear);

beforeEach(() => {
  addEventListener("marea-error", hear);
  for (const level of Object.keys(logged)) {
    const original = console[level];
    console[level] = (...args) => logged[level].push(args.map(String).join(" "));
    afterTest(() => (console[level] = original));
  }
});

afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
  regulator.policy.allow.all();
  await tick();
  for (const list of [faults, ...Object.values(logged)]) list.length = 0;
});

/** The warnings with this code. */
export const warnings = (code) => logged.warn.filter((text) => text.includes(`[${code}]`));

/** Lets every promise chain run out. It uses no timer, so it works under a fake clock. */
export function tick() {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** A promise that a test settles by hand. Awaiting `open` or `fail` lets the handler react. */
export function gate() {
  const { promise, resolve, reject } = Promise.withResolvers();
  promise.catch(() => {});
  return {
    promise,
    wait: () => promise,
    open: (value) => (resolve(value), tick()),
    fail: (...error) => (reject(error.length ? error[0] : new Error("Refused.")), tick()),
  };
}

export function fakeClock() {
  const clock = timers.install({
    toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval"],
  });
  afterTest(() => clock.uninstall());
  return {
    timers: () => clock.countTimers(),
    /** Like `advance`, with no promise settled between timers. For thousands of them. */
    jump: (ms) => clock.tick(ms),
    async advance(ms) {
      await clock.tickAsync(ms);
      await tick();
    },
  };
}

/** A store whose factory is given `self.actions` and `self`. */
export function makeStore(model, factory, options) {
  const controller = create.controller((self) => factory(self.actions, self), options);
  const store = create.store({ model, controller });
  afterTest(() => store.dispose());
  return store;
}

/** Handlers that take their recipes as payloads, so that a test reads from top to bottom. */
export function generic({ produce, io }) {
  return {
    now: (recipe) => produce(recipe),
    *slow({ recipe, wait, then }) {
      if (recipe) yield produce(recipe);
      const value = yield* io(wait);
      if (then) return produce((draft) => then(draft, value));
    },
  };
}

/** `now` applies a recipe at once. `slow` shows one, and gives the gate that ends its action. */
export function drive(target) {
  return {
    now: (recipe) => target.dispatch(["now", recipe]),
    slow(recipe, then) {
      const held = gate();
      return { ...held, outcome: target.dispatch(["slow", { recipe, then, wait: held.wait }]) };
    },
  };
}

export function playground(model, options) {
  let pending;
  const store = makeStore(
    model,
    (actions) => ((pending = actions.pending), generic(actions)),
    options,
  );
  return { store, pending, ...drive(store) };
}

let tags = 0;
export const freshTag = () => `x-test-${++tags}`;

/** Defines an element. `handlers` is like `makeStore`'s factory, and `use` is its middleware. */
export function define({ tag = freshTag(), handlers = generic, use, ...options }) {
  const controller = create.controller((self) => handlers(self.actions, self), { use });
  create.element(tag, { model: {}, view: () => html``, controller, ...options });
  return tag;
}

/** Puts markup or a node in the page, and gives the first element of it. */
export function place(content) {
  const box = document.body.appendChild(document.createElement("div"));
  afterTest(() => box.remove());
  if (typeof content === "string") box.innerHTML = content;
  else box.append(content);
  return box.firstElementChild;
}

/** Defines an element, puts one in the page and waits for its first render. */
export async function mount(options) {
  const element = place(document.createElement(define(options)));
  await tick();
  return element;
}

export const text = (element) =>
  (element.shadowRoot ?? element).textContent.replace(/\s+/g, " ").trim();

/** How many of the weakly held objects outlive garbage collection. */
export async function survivors(references) {
  const count = () => references.filter((reference) => reference.deref()).length;
  for (let round = 0; round < 10 && count(); round++) {
    await new Promise(requestAnimationFrame);
    await globalThis.gc({ type: "major", execution: "async" });
  }
  return count();
}

/** Renders twenty of a tag and removes them. Gives how many outlive garbage collection. */
export async function survivorsOfRemoval(tag) {
  const box = place("<div></div>");
  box.innerHTML = `<${tag}></${tag}>`.repeat(20);
  const references = [...box.children].map((element) => new WeakRef(element));
  await tick();
  box.replaceChildren();
  return survivors(references);
}
