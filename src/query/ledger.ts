import type { QueryCacheNotifyEvent, QueryClient } from "@tanstack/query-core";
import { isCommit } from "../action/activity.js";
import { ambient, callEach } from "../action/ambient.js";
import { StoreMutation } from "../action/places.js";
import type { Run } from "../action/run.js";
import { isBranch } from "../model/draft/immer.js";
import type { Mutation } from "../model/mutation.js";
import { withKeys } from "../model/pick.js";
import { type Tree, ensure } from "../model/tree.js";
import { createScope } from "../scope/scope.js";
import { StoreEngine } from "../store/store-engine.js";
import type { Entry } from "./entry.js";
import { servedData } from "./served.js";
import { Slot } from "./slot.js";

/** The queries for which each client has taken the data in the page. */
const served = new WeakMap<QueryClient, Set<string>>();

export type DataRecipe = (draft: never, ...args: never[]) => unknown;

/** Runs a recipe on an entry's data, which `draft` has under its hash. With no data it does nothing yet. */
export function edit(draft: Tree, hash: string, recipe: DataRecipe, args: unknown[] = []): unknown {
  const data = draft[hash];
  if (isBranch(data)) return recipe(data as never, ...(args as never[]));
  if (data === undefined) return;
  throw new TypeError(
    `resource: a recipe cannot edit ${hash}, whose data is ${String(data)}. Wrap that in an object.`,
  );
}

/**
 * The entries of one resource in one client, and the store in which actions change them. That
 * store's model has only the entries that actions hold, so an edit costs the same in any cache.
 */
export class Ledger {
  readonly engine = new StoreEngine({ label: "resource", scope: createScope }, {});
  readonly slots = new Map<string, Slot>();
  readonly #held = new Set<Slot>();
  /** The actions in flight that change every entry. */
  readonly #everywhere = new Set<Run>();
  #stop?: () => void;

  constructor(
    readonly client: QueryClient,
    readonly refetch: boolean,
  ) {
    const { engine } = this;
    engine.subscribe(() => this.#held.forEach((slot) => callEach(slot.views, undefined)));
    engine.observers.add((activity) => {
      if (!isCommit(activity)) return;
      const { confirmed } = engine.timeline;
      for (const slot of this.#held) slot.confirm(confirmed[slot.entry.hash]);
    });
  }

  /** Opens an entry if there is data for it: in the cache, or once in the page's HTML. */
  notice(entry: Entry): void {
    const { hash } = entry;
    const data = servedData(hash);
    const taken = ensure(served, this.client, () => new Set());
    if (data !== undefined && !taken.has(hash)) {
      taken.add(hash);
      this.client
        .getQueryCache()
        .build(this.client, entry.options)
        .setState({ data, dataUpdatedAt: Date.now(), status: "success" });
    }
    if (this.client.getQueryCache().get(hash)) this.open(entry);
  }

  open(entry: Entry): Slot {
    let slot = this.slots.get(entry.hash);
    if (slot) return slot;
    this.#stop ??= this.client.getQueryCache().subscribe((event) => this.#hear(event));
    this.slots.set(entry.hash, (slot = new Slot(this, entry)));
    const join = (): void => this.#everywhere.forEach((run) => slot.hold(run));
    // A store cannot be restored from inside its own replay.
    if (ambient?.kind === "recipe") queueMicrotask(join);
    else join();
    return slot;
  }

  /** A mutation of one entry, or with none of every entry. */
  produce(recipe: DataRecipe, entry?: Entry): Mutation {
    if (entry) {
      const one = (draft: Tree): unknown => edit(draft, entry.hash, recipe);
      return new StoreMutation(this.engine, one, recipe, (run) => this.open(entry).hold(run));
    }
    const all = (draft: Tree): unknown => {
      let result: unknown;
      for (const { entry } of this.#held) result = edit(draft, entry.hash, recipe, entry.args);
      return result;
    };
    return new StoreMutation(this.engine, all, recipe, (run) => {
      if (this.#everywhere.has(run)) return;
      this.#everywhere.add(run);
      run.on("end", () => this.#everywhere.delete(run));
      for (const slot of this.slots.values()) slot.hold(run);
    });
  }

  /** Puts data beneath the edits in flight. */
  restore(slot: Slot, data: unknown): void {
    this.#held.add(slot);
    this.#change(slot, { [slot.entry.hash]: data });
  }

  release(slot: Slot): void {
    this.#held.delete(slot);
    this.#change(slot, {});
  }

  #change({ entry }: Slot, source: Tree): void {
    const { engine } = this;
    const { timeline } = engine;
    timeline.restore(withKeys(timeline.confirmed, source, [entry.hash]));
    // This may be in the middle of a write to several stores, which no one must see half done.
    queueMicrotask(() => engine.flush());
  }

  #hear(event: QueryCacheNotifyEvent): void {
    const { queryHash } = event.query;
    const slot = this.slots.get(queryHash);
    if (!slot || event.type.startsWith("observer")) return;
    slot.hear(event);
    if (event.type !== "removed") return;
    // One that is in use goes on with a new query.
    if (slot.views.size || slot.runs.size)
      return queueMicrotask(() => slot.observer?.setOptions(slot.entry.options));
    this.slots.delete(queryHash);
    if (!this.slots.size) this.#stop = void this.#stop!();
  }
}
