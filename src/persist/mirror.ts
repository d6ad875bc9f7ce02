import { picked, withKeys } from "../model/pick.js";
import { equal } from "../model/share.js";
import { type Tree, isPlain, isThenable } from "../model/tree.js";
import type { Store } from "../store/store.js";
import { describe } from "./describe.js";
import { decode, encode } from "./format.js";

interface MirrorOptions {
  readonly key: string;
  readonly version: number;
  readonly migrate?: (stored: Tree, storedVersion: number) => unknown;
  readonly pick?: readonly PropertyKey[];
  readonly storage: () => Pick<Storage, "getItem" | "setItem">;
}

/** Keeps a store and one stored text alike. It never writes over a text that it cannot read. */
export class Mirror {
  readonly #store: Store;
  readonly #options: MirrorOptions;
  /** The text as it was last read or written, and whether it could be opened. */
  #text: string | null = null;
  #readable = true;
  /** The state that the store and the text last had in common. */
  #common: Tree;
  /** The keys that the text held. */
  #keys: string[] = [];
  /** What it held outside `pick`, which may be another tab's. */
  #others: Tree = {};
  /** Whether the storage's failure has been reported. A success resets it. */
  #failing = false;

  constructor(store: Store, options: MirrorOptions) {
    this.#store = store;
    this.#options = options;
    this.#common = this.#state;
  }

  get key(): string {
    return this.#options.key;
  }

  /** Takes in what another tab has stored. Says whether the text may be written over. */
  pull(): boolean {
    let text: string | null;
    try {
      text = this.#options.storage().getItem(this.key) ?? null;
      if (isThenable(text))
        throw new TypeError("its storage must be synchronous, and gave a promise");
    } catch (error) {
      this.#failOnce("could not be read", error);
      return false;
    }
    if (text === this.#text) return this.#readable;
    this.#text = text;
    this.#readable = true;
    this.#others = {};
    if (text === null) return true;
    let stored: Tree;
    try {
      stored = this.#open(text);
    } catch (error) {
      this.#readable = false;
      this.#report("was not loaded, and is left as it is", error);
      return false;
    }
    const own = picked(stored, this.#options.pick);
    this.#others = withKeys(stored, {}, Object.keys(own));
    this.#merge(own);
    return true;
  }

  /** Writes the confirmed state, if it has changed. */
  push(): void {
    if (!this.#changedKeys().length || !this.pull()) return;
    const state = this.#state;
    try {
      const text = encode({ ...this.#others, ...state }, this.#options.version);
      this.#options.storage().setItem(this.key, text);
      this.#text = text;
      this.#common = state;
      this.#keys = Object.keys(state);
      this.#failing = false;
    } catch (error) {
      this.#failOnce("could not be saved", error);
    }
  }

  get #state(): Tree {
    return picked(this.#store.confirmed, this.#options.pick);
  }

  #changedKeys(): string[] {
    const state = this.#state;
    const common = this.#common;
    return Object.keys({ ...common, ...state }).filter(
      (key) => key in state !== key in common || !equal(common[key], state[key]),
    );
  }

  #open(text: string): Tree {
    const { version, migrate } = this.#options;
    const stored = decode(text);
    if (stored.version === version) return stored.state;
    const versions = `version ${stored.version} is stored and this is version ${version}`;
    if (stored.version > version) throw new Error(`the newer ${versions}`);
    if (!migrate) throw new Error(`${versions}, but there is no migrate function`);
    let state: unknown;
    try {
      state = migrate(stored.state, stored.version);
    } catch (cause) {
      throw new Error(`${versions}, and migrate threw: ${describe(cause)}`, { cause });
    }
    if (!isPlain(state)) throw new Error(`${versions}, and migrate did not return an object`);
    return state;
  }

  /** A key that has changed here and is not written yet stays: it is the newer of the two. */
  #merge(stored: Tree): void {
    const changed = this.#changedKeys();
    const keys = [...new Set([...Object.keys(stored), ...this.#keys])];
    const { confirmed } = this.#store;
    const news = keys.filter(
      (key) =>
        !changed.includes(key) &&
        !(key in stored && key in confirmed && equal((confirmed as Tree)[key], stored[key])),
    );
    this.#common = withKeys(this.#common, stored, keys);
    this.#keys = Object.keys(stored);
    if (news.length) this.#store.restore(withKeys(confirmed, stored, news));
  }

  #failOnce(what: string, error: unknown): void {
    if (this.#failing) return;
    this.#failing = true;
    this.#report(what, error);
  }

  #report(what: string, cause: unknown): void {
    const message = `persist: "${this.key}" ${what}: ${describe(cause)}`;
    this.#store.report("marea/persist", new Error(message, { cause }));
  }
}
