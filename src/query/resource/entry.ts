import {
  CancelledError,
  type DefaultedQueryObserverOptions,
  type InfiniteQueryObserver,
  QueryClient,
  type QueryState,
} from "@tanstack/query-core";
import {
  MarkSource,
  type Mutation,
  type Snapshot,
  type Source,
  ask,
  currentFrame,
  currentReads,
  ensure,
  idHooks,
  isServer,
  outside,
  revise,
  runningView,
  tracked,
  unmarked,
  validator,
} from "../../extension.js";
import { servedDataFor, server } from "../served.js";
import {
  type OwnOptions,
  type PageDirection,
  type QuerySpec,
  fetchInto,
  hasPage,
} from "../spec.js";
import { type DataRecipe, toDataEdit } from "./entry-writes.js";
import { createObserver } from "./observers.js";
import { editedPlaceholder, placeholderOf } from "./placeholder.js";
import type { QueryBridge } from "./query-bridge.js";
import type { ResourceStore } from "./resource-store.js";

/** The resource that an entry belongs to. */
export interface EntryOwner {
  readonly isInfinite: boolean;
  /** Whether the resource uses the exported client, which a server shares between all its users. */
  readonly isShared: boolean;
  /** For each view and group of entries, the one with data that the view read last. */
  readonly lastRead: WeakMap<object, Map<unknown, QueryBridge>>;
  store(): ResourceStore<Entry>;
}

type State = Pick<QueryState, "data" | "status" | "error" | "fetchStatus">;

const markSources = new WeakMap<() => Snapshot, MarkSource>();

const PENDING: State = { data: undefined, status: "pending", error: null, fetchStatus: "idle" };

/** What a resource gives for some arguments. Until it is used it takes up no room in the cache. */
export class Entry implements Source, QuerySpec {
  readonly hash: string;
  readonly modelKey: string;
  readonly isInfinite: boolean;
  #plain?: Snapshot;

  constructor(
    readonly resource: EntryOwner,
    public options: DefaultedQueryObserverOptions & OwnOptions,
    readonly args: unknown[],
  ) {
    this.hash = options.queryHash;
    this.modelKey = `entry ${this.hash}`;
    this.isInfinite = resource.isInfinite;
  }

  get data(): unknown {
    return this.#read((snapshot) => {
      const { modelKey } = this;
      // An action that has edited the entry reads it as it was before that action.
      const own =
        currentFrame() && this.#state.data !== undefined && this.resource.store().engine.model;
      const data = this.#withRows((own && modelKey in own ? own : snapshot().model)[modelKey]);
      return idHooks ? idHooks.trackModel({ [modelKey]: data })[modelKey] : data;
    });
  }

  readonly validate = validator((question) => {
    const asked = question.item
      ? question
      : { ...question, path: [this.modelKey, ...question.path] };
    return ask(this.#markSource, asked, this, currentReads());
  });

  get isPlaceholder(): boolean {
    return this.#read(
      (snapshot) => this.#state.data === undefined && snapshot().model[this.modelKey] !== undefined,
    );
  }

  get status(): string {
    const status = tracked(this, () => this.#state.status);
    return status === "pending" && this.isPlaceholder ? "success" : status;
  }

  get error(): unknown {
    return tracked(this, () => this.#state.error);
  }

  get fetching(): boolean {
    return tracked(this, () => this.#state.fetchStatus === "fetching");
  }

  get paused(): boolean {
    return tracked(this, () => this.#state.fetchStatus === "paused");
  }

  get hasMore(): boolean {
    return tracked(this, () => hasPage(this, this.#state.data, "Next"));
  }

  get hasPrevious(): boolean {
    return tracked(this, () => hasPage(this, this.#state.data, "Previous"));
  }

  readonly produce = (recipe: DataRecipe): Mutation => this.resource.store().produce(recipe, this);

  readonly invalidate = (): void => outside(() => this.#bridge.invalidate());

  readonly receive = (news: unknown): void =>
    outside(() => {
      const bridge = this.#bridge;
      if (typeof news !== "function") return bridge.receive(news, { isWhole: true });
      const edit = toDataEdit(news, this);
      const { data } = revise({ data: bridge.data }, (draft) => edit(draft, "data")).after;
      bridge.receive(data, { isWhole: false });
    });

  readonly load = async (): Promise<unknown> => {
    const request = server.request?.();
    if (request) return request.load(this);
    if (this.resource.isShared && isServer())
      return fetchInto(new QueryClient(), this, { gcTime: Infinity });
    do {
      const bridge = this.#bridge;
      const { client } = bridge.store;
      // With an observer of its own, the load is not cancelled when the last view leaves.
      const unsubscribe = createObserver(client, this, { enabled: false }).subscribe(() => {});
      try {
        await fetchInto(client, this);
        if (bridge.data === undefined) await bridge.whenWorthAsking;
      } catch (error) {
        // A load that `cancelQueries` has stopped is reverted. Any other was only replaced.
        if (!(error instanceof CancelledError) || error.revert) throw error;
      } finally {
        unsubscribe();
      }
    } while (this.#bridge.data === undefined);
    return this.data;
  };

  readonly more = (): Promise<void> => this.#loadPage("Next");

  readonly previous = (): Promise<void> => this.#loadPage("Previous");

  /** A view has begun to follow the entry. That loads it if it is stale. */
  subscribe(listener: () => void): () => void {
    const bridge = this.#bridge;
    const stop = bridge.observers.add(this, listener, { isFresh: bridge.isServed });
    return () => {
      bridge.isServed = false;
      stop();
    };
  }

  /**
   * The request may join a refetch, or be ignored for overlapping a write. So this asks until the
   * page is there.
   */
  async #loadPage(direction: PageDirection): Promise<void> {
    if (server.request?.()) return;
    const wanted = direction === "Next" ? "forward" : "backward";
    if (this.#openedBridge?.hasShiftedPages) {
      const { isError } = await this.#observe().refetch({ cancelRefetch: false });
      if (isError) return;
    }
    while (hasPage(this, this.#state.data, direction)) {
      const bridge = this.#bridge;
      const { lastPageAt, query } = bridge;
      const loading = this.#observe()[`fetch${direction}Page`]({ cancelRefetch: false });
      const isOwn = query.state.fetchMeta?.fetchMore?.direction === wanted;
      if ((await loading).isError) return;
      if (bridge.lastPageAt === lastPageAt) await bridge.whenWorthAsking;
      if (isOwn && bridge.lastPageAt !== lastPageAt) return;
    }
  }

  #observe(): InfiniteQueryObserver {
    return createObserver(this.#bridge.store.client, this) as unknown as InfiniteQueryObserver;
  }

  #read<T>(read: (snapshot: () => Snapshot) => T): T {
    const snapshot = this.#snapshotReader;
    return tracked(this, () => read(snapshot));
  }

  /**
   * Returns a reader of the data with the entry's own edits on top. With no data, the placeholder
   * depends on the view.
   */
  get #snapshotReader(): () => Snapshot {
    const { resource } = this;
    const view = runningView.key;
    const { group } = this.options;
    const lastRead = view && ensure(resource.lastRead, view, () => new Map());
    const previous = lastRead?.get(group);
    const opened = this.#openedBridge;
    if (opened?.data === undefined) return () => this.#snapshot(view, previous);
    lastRead?.set(group, opened);
    return this.#ownSnapshot;
  }

  readonly #ownSnapshot = (): Snapshot => this.#snapshot();

  /** Like `#snapshotReader`, with the rows of collections and their marks. */
  get #markSource(): MarkSource {
    const snapshot = this.#snapshotReader;
    return ensure(
      markSources,
      snapshot,
      () =>
        new MarkSource(
          () =>
            this.#openedBridge?.overlay?.applyWithMarks(snapshot(), this.modelKey) ?? snapshot(),
        ),
    );
  }

  #snapshot(view?: object, previous?: QueryBridge): Snapshot {
    const { modelKey } = this;
    const { data: loaded, status } = this.#state;
    const bridge = this.#openedBridge;
    const data = loaded === undefined && bridge ? this.options.knownData?.() : loaded;
    if (data === undefined && status !== "error" && this.options.placeholderData !== undefined) {
      return bridge
        ? editedPlaceholder(bridge, this, previous, view ?? bridge)
        : unmarked({ [modelKey]: placeholderOf(this) });
    }
    const state = bridge?.store.timeline.state;
    if (state && modelKey in state.model) return state;
    if (!this.#plain || this.#plain.model[modelKey] !== data)
      this.#plain = unmarked({ [modelKey]: data });
    return this.#plain;
  }

  #withRows(data: unknown): unknown {
    const overlay = this.#openedBridge?.overlay;
    return overlay ? overlay.apply(data) : data;
  }

  get #bridge(): QueryBridge<Entry> {
    return this.resource.store().open(this);
  }

  /**
   * The entry's bridge, if it has one. A first render uses none, since it must show just what the
   * server had.
   */
  get #openedBridge(): QueryBridge | undefined {
    return runningView.firstRender || server.request?.()
      ? undefined
      : this.resource.store().bridges.get(this.hash);
  }

  get #state(): State {
    const request = server.request?.();
    if (!request && !runningView.firstRender) {
      const { bridges, client } = this.resource.store();
      bridges.get(this.hash)?.overlay?.catchUp();
      return client.getQueryCache().get(this.hash)?.state ?? PENDING;
    }
    const { initialData } = this.options;
    let data = request ? request.read(this) : servedDataFor(this.hash)?.data.get(this.hash);
    if (data === undefined) data = typeof initialData === "function" ? initialData() : initialData;
    return data === undefined ? PENDING : { ...PENDING, data, status: "success" };
  }
}
