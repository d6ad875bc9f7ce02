import { type QueryCacheNotifyEvent, type QueryClient, onlineManager } from "@tanstack/query-core";
import {
  type Activity,
  type Mutation,
  Run,
  type StoreEngine,
  type Tree,
  callContext,
  createInnerEngine,
  current,
  currentFrame,
  ensure,
  idHooks,
  isCommit,
  isServer,
  registerForInspection,
  withKeys,
} from "../../extension.js";
import { runsInDoubt } from "../../storage/stored-caches.js";
import { type DataEdit, addsDuplicate, isIdempotent } from "../overlap/try-edit.js";
import { mayHold } from "../overlap/verdict.js";
import { servedDataFor } from "../served.js";
import type { QuerySpec } from "../spec.js";
import { type DataRecipe, EntryMutation, toDataEdit } from "./entry-writes.js";
import { RefetchReason } from "./pending-refetch.js";
import { type EntryStore, QueryBridge } from "./query-bridge.js";

/** For each client and query: the number of the newest script of served data that it was offered. */
const offeredScripts = new WeakMap<QueryClient, Map<string, number>>();

const doNothing = (): void => {};

/**
 * The entries of one resource in one client, and the store in which actions edit them. That
 * store's model has only the entries that are being edited, so an edit costs the same in any cache.
 */
export class ResourceStore<Spec extends QuerySpec = QuerySpec> implements EntryStore {
  readonly kind = "resource";
  readonly engine = createInnerEngine("resource");
  readonly timeline = this.engine.timeline;
  readonly bridges = new Map<string, QueryBridge<Spec>>();
  /** The entries that are in the model. */
  readonly #held = new Set<QueryBridge>();
  /** The actions in flight that edit every entry. */
  readonly #writersOfAll = new Set<Run>();
  #stopListening?: () => void;

  constructor(
    readonly client: QueryClient,
    readonly refetch: boolean,
    /** Each is told of every bridge that is opened. */
    private readonly openListeners: readonly ((bridge: QueryBridge<Spec>) => void)[],
  ) {
    this.engine.subscribe(() => {
      for (const bridge of this.#held) bridge.notify();
    });
    this.engine.observers.add((activity) => this.#onActivity(activity));
    this.timeline.onFinish = ({ action, mutations }) => {
      if (!(action instanceof Run)) return;
      for (const { writes } of this.#held) writes.rememberEdits(action, mutations);
    };
    if (!isServer()) registerForInspection(this);
  }

  /** Takes what the HTML has for an entry, unless that was offered before or the cache has newer data. */
  takeServedData(spec: Spec): void {
    const { hash } = spec;
    const served = servedDataFor(hash);
    const offered = ensure(offeredScripts, this.client, () => new Map<string, number>());
    const lastOffered = offered.get(hash) ?? 0;
    if (!served?.data.has(hash) || served.number <= lastOffered) return;
    offered.set(hash, served.number);
    const bridge = this.open(spec);
    const { query } = bridge;
    const data = served.data.get(hash);
    // The data of a later fragment is news. The first data is as old as the page.
    if (lastOffered) bridge.receive(data, { isWhole: true });
    else if (bridge.arrivedAt && query.state.dataUpdateCount) return;
    else {
      query.setState({ data, status: "success", dataUpdatedAt: 1, dataUpdateCount: 1 });
      query.setState({ dataUpdatedAt: Date.now(), isInvalidated: false });
      bridge.arrivedAt = 0;
    }
    bridge.isServed = true;
  }

  open(spec: Spec): QueryBridge<Spec> {
    const existing = this.bridges.get(spec.hash);
    if (existing) return existing;
    this.#stopListening ??= this.#listenToCache();
    const bridge = new QueryBridge(this, spec);
    this.bridges.set(spec.hash, bridge);
    const addWriters = (): void => {
      for (const run of this.#writersOfAll) bridge.addWriter(run);
    };
    // A store's model cannot be replaced in the middle of its own replay.
    if (callContext?.kind === "recipe") queueMicrotask(addWriters);
    else addWriters();
    for (const listener of this.openListeners) listener(bridge);
    return bridge;
  }

  /** Makes a mutation of one entry, or with no `spec` of every entry. */
  produce(recipe: DataRecipe, spec?: Spec): Mutation {
    const editEntries = (draft: Tree): unknown => {
      let result: unknown;
      for (const bridge of spec ? [this.bridges.get(spec.hash)] : this.#held) {
        if (!bridge) continue;
        const edit = toDataEdit(recipe, bridge.spec, { isForAll: !spec });
        result = this.#editUnlessIncluded(bridge, draft, edit);
      }
      return result;
    };
    const findTarget = (run: Run): StoreEngine => {
      if (spec) this.open(spec).addWriter(run);
      else this.#addWriterOfAll(run);
      return this.engine;
    };
    const mutation = new EntryMutation(findTarget, editEntries, recipe);
    mutation.hash = spec?.hash;
    return mutation;
  }

  report(source: string, error: unknown): void {
    this.engine.report(source, error);
  }

  hold(bridge: QueryBridge): void {
    this.#held.add(bridge);
    this.#copyToModel({ [bridge.spec.modelKey]: bridge.data }, bridge.spec.modelKey);
  }

  release(bridge: QueryBridge): void {
    this.#held.delete(bridge);
    this.#copyToModel({}, bridge.spec.modelKey);
  }

  #addWriterOfAll(run: Run): void {
    if (this.#writersOfAll.has(run)) return;
    this.#writersOfAll.add(run);
    run.on("end", () => this.#writersOfAll.delete(run));
    for (const bridge of this.bridges.values()) bridge.addWriter(run);
  }

  /** Leaves an edit out if the data may include it already, and it would then count twice. */
  #editUnlessIncluded(bridge: QueryBridge, draft: Tree, edit: DataEdit): unknown {
    const { modelKey } = bridge.spec;
    const { run } = currentFrame()!;
    const data = (): unknown => current(draft)[modelKey];
    const wasSentEarlier = run.restored && run.sent && !bridge.arrivedAt;
    const mayBeIncluded = mayHold(bridge.arrivedAt, run);
    const wouldCountTwice = mayBeIncluded
      ? !isIdempotent(data(), edit)
      : wasSentEarlier && addsDuplicate(data(), edit);
    if (!wouldCountTwice) return edit(draft, modelKey);
    if (mayBeIncluded) runsInDoubt.add(run);
    bridge.refetch.add(RefetchReason.EntryWritten);
  }

  #copyToModel(source: Tree, modelKey: string): void {
    const { timeline } = this;
    timeline.restore(withKeys(timeline.confirmed, source, [modelKey]));
    // This may be in the middle of a write to several stores, which no one must see half done.
    queueMicrotask(() => this.engine.flush());
  }

  #onActivity(activity: Activity): void {
    const isIdentify = activity.type === "identify";
    if (!isIdentify && !isCommit(activity)) return;
    for (const bridge of this.#held)
      bridge.setCommittedData(this.timeline.confirmed[bridge.spec.modelKey]);
    if (!isIdentify) return;
    for (const bridge of this.bridges.values()) {
      if (bridge.hasLocalEdits) bridge.setLocalData(idHooks!.translate(bridge.data));
    }
  }

  #listenToCache(): () => void {
    const { client } = this;
    const unsubscribe = client.getQueryCache().subscribe((event) => this.#onCacheEvent(event));
    if (isServer()) return unsubscribe;
    // With no listener at all, TanStack would miss the network's return and stay offline for good.
    onlineManager.subscribe(doNothing);
    client.mount();
    return () => {
      unsubscribe();
      client.unmount();
    };
  }

  #onCacheEvent(event: QueryCacheNotifyEvent): void {
    const bridge = this.bridges.get(event.query.queryHash);
    if (!bridge || event.type.startsWith("observer")) return;
    bridge.onCacheEvent(event);
    if (event.type !== "removed") return;
    const isInUse = bridge.observers.views.length || bridge.writes.inFlightCount;
    if (!isInUse) return this.#close(bridge);
    // An entry that is in use goes on with a new query, which reading `query` makes.
    queueMicrotask(() => {
      bridge.observers.refresh();
      void bridge.query;
    });
  }

  #close(bridge: QueryBridge): void {
    bridge.overlay?.close();
    this.bridges.delete(bridge.spec.hash);
    if (this.bridges.size) return;
    this.#stopListening!();
    this.#stopListening = undefined;
  }
}
