import {
  type Store,
  type Tree,
  equal,
  isPlain,
  isThenable,
  picked,
  withKeys,
} from "../extension.js";
import { FailureReporter, type Report, describeError, reporterFor } from "../storage/failures.js";
import { decode, encode } from "./format.js";

interface PersistedModelOptions {
  readonly key: string;
  readonly version: number;
  readonly migrate?: (stored: Tree, storedVersion: number) => unknown;
  readonly pick?: readonly PropertyKey[];
  readonly storage: () => Pick<Storage, "getItem" | "setItem">;
}

/** Keeps a store and one stored text in step. It never overwrites a text that it cannot read. */
export class PersistedModel {
  readonly #store: Store;
  readonly #options: PersistedModelOptions;
  /** The text as it was last read or written, and whether it could be opened. */
  #text: string | null = null;
  #readable = true;
  /** The state that the store and the text last had in common. */
  #common: Tree;
  /** The keys that the text held. */
  #keys: string[] = [];
  /** The stored keys outside `pick`, which may belong to another tab. */
  #others: Tree = {};
  readonly #report: Report;
  readonly #failures: FailureReporter;

  constructor(store: Store, options: PersistedModelOptions) {
    this.#store = store;
    this.#options = options;
    this.#common = this.#state;
    this.#report = reporterFor(store, { source: "marea/persist", addOn: "persist", key: this.key });
    this.#failures = new FailureReporter(this.#report);
  }

  get key(): string {
    return this.#options.key;
  }

  /** Takes in what another tab has stored. Says whether the text may be written over. */
  load(): boolean {
    let text: string | null;
    try {
      text = this.#options.storage().getItem(this.key) ?? null;
      if (isThenable(text))
        throw new TypeError("its storage must be synchronous, and gave a promise");
    } catch (error) {
      this.#failures.failed("could not be read", error);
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
  save(): void {
    if (!this.#changedKeys().length || !this.load()) return;
    const state = this.#state;
    try {
      const text = encode({ ...this.#others, ...state }, this.#options.version);
      this.#options.storage().setItem(this.key, text);
      this.#text = text;
      this.#common = state;
      this.#keys = Object.keys(state);
      this.#failures.recovered();
    } catch (error) {
      this.#failures.failed("could not be saved", error);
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
      throw new Error(`${versions}, and migrate threw: ${describeError(cause)}`, { cause });
    }
    if (!isPlain(state)) throw new Error(`${versions}, and migrate did not return an object`);
    return state;
  }

  /** A key that has changed here and is not saved yet keeps its value, which is the newer one. */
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
}
