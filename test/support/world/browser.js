/** A browser profile in virtual time, whose pages share storage, Web Locks and channels. */
import { build } from "../esbuild.js";
import { databaseOpener } from "./database.js";

const GLOBALS =
  `globalThis window document navigator localStorage indexedDB IDBKeyRange openDB fetch
  BroadcastChannel addEventListener removeEventListener setTimeout clearTimeout setInterval
  clearInterval Date performance Math crypto console HTMLElement customElements`.split(/\s+/);

const fakeIdb = {
  name: "fake-idb",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /(^idb$|vendor\/idb\/)/ }, () => ({ path: "idb", namespace: "fake" }));
    onLoad({ filter: /^/, namespace: "fake" }, () => ({
      contents: "const open = (name) => openDB(name); export { open as openDB };",
    }));
  },
};

/** Bundles an app into a function that runs a fresh copy of it, and of Marea, with a page's globals. */
export async function compileApp(file, plugins = []) {
  const { outputFiles } = await build({
    entryPoints: [file],
    bundle: true,
    format: "iife",
    globalName: "app",
    define: { "process.env.NODE_ENV": '"production"' },
    plugins: [...plugins, fakeIdb],
    write: false,
  });
  const run = new Function(...GLOBALS, `${outputFiles[0].text}; return app;`);
  return (globals) => run(...GLOBALS.map((name) => globals[name]));
}

export class Profile {
  isOnline = true;
  databases = new Map();
  localStorage = {};
  pages = new Set();
  channels = new Set();
  /** For each lock, its requests. The first one holds it. */
  #locks = new Map();

  constructor(clock, random) {
    this.clock = clock;
    this.random = random;
  }

  setOnline(isOnline) {
    if (isOnline === this.isOnline) return;
    this.isOnline = isOnline;
    for (const page of this.pages)
      page.schedule(0, () => page.fire(isOnline ? "online" : "offline"));
  }

  requestLock(page, name, { signal, steal }, use) {
    if (!this.#locks.has(name)) this.#locks.set(name, []);
    const requests = this.#locks.get(name);
    return new Promise((resolve, reject) => {
      const request = {
        page,
        use,
        resolve,
        abort: () => reject(new DOMException("", "AbortError")),
      };
      if (signal?.aborted) return request.abort();
      const robbed = steal && requests.shift();
      if (robbed) robbed.page.schedule(1, robbed.abort);
      requests.splice(steal ? 0 : requests.length, 0, request);
      signal?.addEventListener("abort", () => {
        if (request.isGranted) return;
        this.#withdraw(requests, request);
        request.abort();
      });
      this.#grant(requests);
    });
  }

  remove(page) {
    this.pages.delete(page);
    for (const channel of this.channels) if (channel.page === page) this.channels.delete(channel);
    for (const requests of this.#locks.values()) {
      for (const request of requests.filter((one) => one.page === page))
        this.#withdraw(requests, request);
    }
  }

  #withdraw(requests, request) {
    if (requests.includes(request)) requests.splice(requests.indexOf(request), 1);
    this.#grant(requests);
  }

  #grant(requests) {
    const [first] = requests;
    if (!first || first.isGranted) return;
    first.isGranted = true;
    first.page.schedule(1, async () => {
      first.resolve(await first.use());
      this.#withdraw(requests, first);
    });
  }
}

export class Page {
  isClosed = false;
  /** While the page is frozen: the tasks that have come due. */
  #frozenTasks;
  faults = [];

  /** `fetch` is given this page first. */
  constructor(profile, runApp, fetch) {
    this.profile = profile;
    this.window = new EventTarget();
    this.document = Object.assign(new EventTarget(), {
      defaultView: this.window,
      hidden: false,
      createTreeWalker() {},
      querySelectorAll: () => [],
    });
    this.window.addEventListener("marea-error", (event) => {
      event.preventDefault();
      this.faults.push(event.detail);
    });
    profile.pages.add(this);
    Object.assign(this.window, this.#timeGlobals(), this.#storageGlobals(), {
      globalThis: this.window,
      window: this.window,
      document: this.document,
      addEventListener: this.window.addEventListener.bind(this.window),
      removeEventListener: this.window.removeEventListener.bind(this.window),
      fetch: (...request) => fetch(this, ...request),
      console: { ...console, error: (...details) => profile.clock.errors.push(details.at(-1)) },
      HTMLElement: class {},
      customElements: { get() {}, define() {} },
    });
    this.app = runApp(this.window);
  }

  get isFrozen() {
    return this.#frozenTasks !== undefined;
  }

  /** Runs a task in this page, unless it has closed by then. */
  schedule(delay, run) {
    let isCancelled = false;
    const task = () => {
      if (this.isFrozen) this.#frozenTasks.push(task);
      else if (!this.isClosed && !isCancelled) run();
    };
    const cancel = this.profile.clock.schedule(delay, task);
    return () => {
      isCancelled = true;
      cancel();
    };
  }

  fire(type) {
    this.window.dispatchEvent(new Event(type));
  }

  setHidden(hidden) {
    Object.assign(this.document, { hidden, visibilityState: hidden ? "hidden" : "visible" });
    this.document.dispatchEvent(new Event("visibilitychange"));
    this.fire("visibilitychange");
  }

  /** Stops the page for a while, as a browser does with a background tab. */
  async freeze(duration) {
    const { clock } = this.profile;
    await clock.runNow(() => this.setHidden(true));
    this.#frozenTasks = [];
    clock.schedule(duration, () => {
      const tasks = this.#frozenTasks;
      this.#frozenTasks = undefined;
      for (const task of tasks) clock.schedule(0, task);
      this.schedule(0, () => this.setHidden(false));
    });
  }

  /** Puts the page in the back/forward cache for a while. */
  async leave(duration) {
    await this.profile.clock.runNow(() => this.fire("pagehide"));
    await this.freeze(duration);
    this.profile.clock.schedule(duration, () => this.schedule(0, () => this.fire("pageshow")));
  }

  async close() {
    await this.profile.clock.runNow(() => this.setHidden(true));
    await this.profile.clock.runNow(() => this.fire("pagehide"));
    this.crash();
  }

  /** Ends the page with no event. */
  crash() {
    this.isClosed = true;
    this.profile.remove(this);
  }

  #timeGlobals() {
    const { clock, random } = this.profile;
    return {
      setTimeout: (run, delay) => this.schedule(delay, run),
      clearTimeout: (cancel) => cancel?.(),
      setInterval() {},
      clearInterval() {},
      Date: class extends Date {
        static now = () => Math.floor(clock.now);
      },
      performance: { timeOrigin: Math.floor(clock.now), now: () => clock.now },
      Math: Object.assign(Object.create(Math), { random }),
      crypto: { getRandomValues: (array) => array.map(() => random() * 2 ** 32) },
    };
  }

  #storageGlobals() {
    const { profile } = this;
    const items = profile.localStorage;
    const methods = {
      getItem: (name) => items[name] ?? null,
      setItem: (name, text) => (items[name] = text),
      removeItem: (name) => delete items[name],
    };
    return {
      navigator: {
        get onLine() {
          return profile.isOnline;
        },
        locks: { request: (...request) => profile.requestLock(this, ...request) },
      },
      localStorage: new Proxy(items, { get: (_, name) => methods[name] }),
      indexedDB: {},
      IDBKeyRange: { bound: ([prefix]) => ({ prefix }) },
      openDB: databaseOpener(this, profile.databases),
      BroadcastChannel: channelClassFor(this),
    };
  }
}

function channelClassFor(page) {
  const { channels } = page.profile;
  return class extends EventTarget {
    constructor(name) {
      super();
      Object.assign(this, { name, page });
      channels.add(this);
    }

    postMessage(message) {
      for (const other of channels) {
        if (other === this || other.name !== this.name) continue;
        const event = Object.assign(new Event("message"), { data: structuredClone(message) });
        other.page.schedule(1, () => {
          if (!channels.has(other)) return;
          other.onmessage?.(event);
          other.dispatchEvent(event);
        });
      }
    }

    close() {
      channels.delete(this);
    }
  };
}
