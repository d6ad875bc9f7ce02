import { type QueryCacheNotifyEvent, type QueryClient, onlineManager } from "@tanstack/query-core";
import { isCommit } from "../../action/activity.js";
import { ambient, currentFrame } from "../../action/ambient.js";
import { Run } from "../../action/run.js";
import { seams } from "../../action/seams.js";
import { current } from "../../model/draft/immer.js";
import type { Mutation } from "../../model/mutation.js";
import { withKeys } from "../../model/pick.js";
import { type Tree, ensure } from "../../model/tree.js";
import { createScope } from "../../scope/scope.js";
import { introduce } from "../../scope/witness.js";
import { StoreEngine } from "../../store/store-engine.js";
import { type Change, doubles, isRepeatable } from "../overlap/trial.js";
import { mayHold } from "../overlap/verdict.js";
import { type Target, isServer, servedWith } from "../served.js";
import { Owed } from "./debt.js";
import { DataMutation, type DataRecipe, changeOf } from "./edits.js";
import { type Keep, Slot } from "./slot.js";

/** For each client and query: the number of the newest script whose data it has been offered. */
const offered = new WeakMap<QueryClient, Map<string, number>>();

const stayInformed = (): void => {};

/**
 * The entries of one resource in one client, and the store in which actions change them. That
 * store's model has only the entries that actions hold, so an edit costs the same in any cache.
 */
export class Ledger<T extends Target = Target> implements Keep {
  readonly kind = "resource";
  readonly engine = new StoreEngine({ label: "resource", scope: createScope }, {});
  readonly timeline = this.engine.timeline;
  readonly slots = new Map<string, Slot<T>>();
  readonly #held = new Set<Slot>();
  /** The actions in flight that change every entry. */
  readonly #everywhere = new Set<Run>();
  #stop?: () => void;

  constructor(
    readonly client: QueryClient,
    readonly refetch: boolean,
    /** Each is told of every slot that is opened. */
    private readonly greeters: readonly ((slot: Slot<T>) => void)[],
  ) {
    const { engine, timeline } = this;
    engine.subscribe(() => this.#held.forEach((slot) => slot.notify()));
    engine.observers.add((activity) => {
      const isNaming = activity.type === "identify";
      if (!isNaming && !isCommit(activity)) return;
      for (const slot of this.#held) slot.confirm(timeline.confirmed[slot.target.hash]);
      if (!isNaming) return;
      for (const slot of this.slots.values())
        if (slot.hasLocalEdits) slot.revise(seams.ids!.translate(slot.data));
    });
    timeline.onFinish = ({ action, mutations }) => {
      if (action instanceof Run) for (const { edits } of this.#held) edits.keep(action, mutations);
    };
    if (!isServer()) introduce(this);
  }

  /** Takes what the HTML has for an entry, unless it has been offered before or the cache knows better. */
  takeServed(target: T): void {
    const { hash } = target;
    const { number = 0, data: served } = servedWith(hash) ?? {};
    const taken = ensure(offered, this.client, () => new Map<string, number>());
    const last = taken.get(hash) ?? 0;
    if (!served?.has(hash) || number <= last) return;
    taken.set(hash, number);
    const slot = this.open(target);
    const { query, arrived } = slot;
    const data = served.get(hash);
    // A later fragment is news. The first data is as old as the page.
    if (last) slot.receive(data, true);
    else if (arrived && query.state.dataUpdateCount) return;
    else {
      query.setState({ data, status: "success", dataUpdatedAt: 1, dataUpdateCount: 1 });
      query.setState({ dataUpdatedAt: Date.now(), isInvalidated: false });
      slot.arrived = 0;
    }
    slot.isServed = true;
  }

  open(target: T): Slot<T> {
    let slot = this.slots.get(target.hash);
    if (slot) return slot;
    this.#stop ??= this.#listen();
    this.slots.set(target.hash, (slot = new Slot(this, target)));
    const join = (): void => this.#everywhere.forEach((run) => slot.hold(run));
    // A store cannot be restored from inside its own replay.
    if (ambient?.kind === "recipe") queueMicrotask(join);
    else join();
    for (const greet of this.greeters) greet(slot);
    return slot;
  }

  /** A mutation of one entry, or with none of every entry. */
  produce(recipe: DataRecipe, target?: T): Mutation {
    const edit = (draft: Tree): unknown => {
      let result: unknown;
      for (const slot of target ? [this.slots.get(target.hash)] : this.#held)
        if (slot) result = this.#edit(slot, draft, changeOf(recipe, slot.target, !target));
      return result;
    };
    const join = (run: Run): StoreEngine => {
      if (target) this.open(target).hold(run);
      else if (!this.#everywhere.has(run)) {
        this.#everywhere.add(run);
        run.on("end", () => this.#everywhere.delete(run));
        for (const slot of this.slots.values()) slot.hold(run);
      }
      return this.engine;
    };
    return Object.assign(new DataMutation(join, edit, recipe), { hash: target?.hash });
  }

  report(source: string, error: Error): void {
    this.engine.report(source, error);
  }

  restore(slot: Slot): void {
    this.#held.add(slot);
    this.#change(slot, { [slot.target.hash]: slot.data });
  }

  release(slot: Slot): void {
    this.#held.delete(slot);
    this.#change(slot, {});
  }

  /** Makes a change, unless the data may hold it already and it would then count twice. */
  #edit(slot: Slot, draft: Tree, change: Change): unknown {
    const { hash } = slot.target;
    const { run } = currentFrame()!;
    const data = (): unknown => current(draft)[hash];
    const isLeftOut = mayHold(slot.arrived, run)
      ? !isRepeatable(data(), change)
      : run.restored && run.sent && !slot.arrived && doubles(data(), change);
    return isLeftOut ? slot.debt.add(Owed.ForEntry) : change(draft, hash);
  }

  #change({ target }: Slot, source: Tree): void {
    const { timeline } = this;
    timeline.restore(withKeys(timeline.confirmed, source, [target.hash]));
    // This may be in the middle of a write to several stores, which no one must see half done.
    queueMicrotask(() => this.engine.flush());
  }

  #listen(): () => void {
    const { client } = this;
    const stop = client.getQueryCache().subscribe((event) => this.#hear(event));
    if (isServer()) return stop;
    // With no listener at all, it would miss the network's return and stay offline for good.
    onlineManager.subscribe(stayInformed);
    client.mount();
    return () => (stop(), client.unmount());
  }

  #hear(event: QueryCacheNotifyEvent): void {
    const { queryHash } = event.query;
    const slot = this.slots.get(queryHash);
    if (!slot || event.type.startsWith("observer")) return;
    slot.hear(event);
    if (event.type !== "removed") return;
    // One that is in use goes on with a new query.
    if (slot.watches.views.length || slot.edits.inFlight)
      return queueMicrotask(() => (slot.watches.refresh(), slot.query));
    slot.layer?.forget(true);
    this.slots.delete(queryHash);
    if (!this.slots.size) this.#stop = void this.#stop!();
  }
}
