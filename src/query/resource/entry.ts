import {
  CancelledError,
  type DefaultedQueryObserverOptions,
  type InfiniteData,
  type InfiniteQueryObserver,
  type InfiniteQueryObserverOptions,
  QueryClient,
  type QueryState,
} from "@tanstack/query-core";
import { currentFrame, outside } from "../../action/ambient.js";
import { seams } from "../../action/seams.js";
import type { Snapshot } from "../../model/apply.js";
import { revise } from "../../model/draft/revise.js";
import { unmarked } from "../../model/line.js";
import { validator } from "../../model/marks/validate.js";
import type { Mutation } from "../../model/mutation.js";
import { firstDraw } from "../../reads/first-draw.js";
import { ensure } from "../../model/tree.js";
import { Marked, ask } from "../../reads/marked.js";
import { type Source, currentReads, tracked } from "../../reads/reads.js";
import { currentView } from "../../reads/watcher.js";
import { type Target, fetchInto, isServer, servedWith, server } from "../served.js";
import { type DataRecipe, changeOf } from "./edits.js";
import type { Ledger } from "./ledger.js";
import { placeholderOf, withEdits } from "./placeholder.js";
import type { Slot } from "./slot.js";
import { observe } from "./watches.js";

/** The resource that an entry belongs to. */
export interface Home {
  readonly isInfinite: boolean;
  /** Whether its cache is the exported one, which a server shares between all its users. */
  readonly isShared: boolean;
  /** For each view, the entry with data that it read last. */
  readonly lastRead: WeakMap<object, Slot>;
  ledger(): Ledger<Entry>;
}

type State = Pick<QueryState, "data" | "status" | "error" | "fetchStatus">;
type Direction = "Next" | "Previous";

const marked = new WeakMap<() => Snapshot, Marked>();

const PENDING: State = { data: undefined, status: "pending", error: null, fetchStatus: "idle" };

/** What a resource gives for some arguments. Until it is used it takes up no room in the cache. */
export class Entry implements Source, Target {
  readonly hash: string;
  readonly isInfinite: boolean;
  #plain?: Snapshot;

  constructor(
    readonly home: Home,
    public options: DefaultedQueryObserverOptions,
    readonly args: unknown[],
  ) {
    this.hash = options.queryHash;
    this.isInfinite = home.isInfinite;
  }

  get data(): unknown {
    return this.#read((snapshot) => {
      const { hash } = this;
      // An action that has changed it reads it as of its own place.
      const own =
        currentFrame() && this.#state.data !== undefined && this.home.ledger().engine.model;
      const data = this.#laid((own && hash in own ? own : snapshot().model)[hash]);
      return seams.ids ? seams.ids.watch({ data }).data : data;
    });
  }

  readonly validate = validator((question) => {
    const { hash } = this;
    const asked = question.item ? question : { ...question, path: [hash, ...question.path] };
    return ask(this.#marked, asked, this, currentReads());
  });

  get isPlaceholder(): boolean {
    return this.#read(
      (snapshot) => this.#state.data === undefined && snapshot().model[this.hash] !== undefined,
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

  readonly produce = (recipe: DataRecipe): Mutation => this.home.ledger().produce(recipe, this);

  readonly invalidate = (): void => outside(() => this.#slot.invalidate());

  readonly receive = (news: unknown): void =>
    outside(() => {
      const slot = this.#slot;
      if (typeof news !== "function") return slot.receive(news, true);
      const change = changeOf(news, this);
      slot.receive(revise({ data: slot.data }, (draft) => change(draft, "data")).after.data, false);
    });

  readonly load = async (): Promise<unknown> => {
    const request = server.request?.();
    if (request) return request.load(this);
    if (this.home.isShared && isServer())
      return fetchInto(new QueryClient(), this, { gcTime: Infinity });
    do {
      const slot = this.#slot;
      try {
        await fetchInto(slot.keep.client, this);
        if (slot.data === undefined) await slot.freed;
      } catch (error) {
        if (!(error instanceof CancelledError)) throw error;
      }
    } while (this.#slot.data === undefined);
    return this.data;
  };

  readonly more = (): Promise<void> => this.#turn("Next");

  readonly previous = (): Promise<void> => this.#turn("Previous");

  /** A view follows it, and loads it if it is stale. */
  subscribe(listener: () => void): () => void {
    const slot = this.#slot;
    const stop = slot.watches.add(this, listener, slot.isServed);
    return () => {
      slot.isServed = false;
      stop();
    };
  }

  /** It may join a reload, or overlap a write. So it asks until its page is there. */
  async #turn(direction: Direction): Promise<void> {
    if (server.request?.()) return;
    const wanted = direction === "Next" ? "forward" : "backward";
    while (hasPage(this, this.#state.data, direction)) {
      const slot = this.#slot;
      const { paged, query } = slot;
      const observer = observe(slot.keep.client, this) as unknown as InfiniteQueryObserver;
      const loading = observer[`fetch${direction}Page`]({ cancelRefetch: false });
      const isOwn = query.state.fetchMeta?.fetchMore?.direction === wanted;
      if ((await loading).isError) return;
      if (slot.paged === paged) await slot.freed;
      if (isOwn && slot.paged !== paged) return;
    }
  }

  #read<T>(read: (snapshot: () => Snapshot) => T): T {
    const snapshot = this.#viewed;
    return tracked(this, () => read(snapshot));
  }

  /** Gives the data with the entry's own edits on top. What stands in for it depends on the view. */
  get #viewed(): () => Snapshot {
    const { home } = this;
    const view = currentView;
    const previous = view && home.lastRead.get(view);
    const opened = this.#opened;
    if (opened?.data === undefined) return () => this.#snapshot(view, previous);
    if (view) home.lastRead.set(view, opened);
    return this.#own;
  }

  readonly #own = (): Snapshot => this.#snapshot();

  /** Like `#viewed`, with the rows of collections and their marks. */
  get #marked(): Marked {
    const snapshot = this.#viewed;
    return ensure(
      marked,
      snapshot,
      () => new Marked(() => this.#opened?.layer?.mark(snapshot(), this.hash) ?? snapshot()),
    );
  }

  #snapshot(view?: object, previous?: Slot): Snapshot {
    const { hash } = this;
    const { data } = this.#state;
    const slot = this.#opened;
    if (data === undefined && this.options.placeholderData !== undefined) {
      return slot
        ? withEdits(slot, this, previous, view ?? slot)
        : unmarked({ [hash]: placeholderOf(this) });
    }
    const state = slot?.keep.timeline.state;
    if (state && hash in state.model) return state;
    if (!this.#plain || this.#plain.model[hash] !== data) this.#plain = unmarked({ [hash]: data });
    return this.#plain;
  }

  #laid(data: unknown): unknown {
    const layer = this.#opened?.layer;
    return layer ? layer.lay(data) : data;
  }

  get #slot(): Slot<Entry> {
    return this.home.ledger().open(this);
  }

  /** Its slot, if it has one. A first draw shows just what the server had. */
  get #opened(): Slot | undefined {
    return firstDraw || server.request?.() ? undefined : this.home.ledger().slots.get(this.hash);
  }

  get #state(): State {
    const request = server.request?.();
    if (!request && !firstDraw) {
      return this.home.ledger().client.getQueryCache().get(this.hash)?.state ?? PENDING;
    }
    const { initialData } = this.options;
    let data = request ? request.read(this) : servedWith(this.hash)?.data.get(this.hash);
    if (data === undefined) data = typeof initialData === "function" ? initialData() : initialData;
    return data === undefined ? PENDING : { ...PENDING, data, status: "success" };
  }
}

export function hasPage(
  { options, isInfinite }: Target,
  data: unknown,
  direction: Direction,
): boolean {
  const { pages = [], pageParams = [] } = ((isInfinite && data) || {}) as InfiniteData<unknown>;
  const at = direction === "Next" ? -1 : 0;
  const paramOf = (options as unknown as InfiniteQueryObserverOptions)[`get${direction}PageParam`];
  return pages.length > 0 && paramOf?.(pages.at(at), pages, pageParams.at(at), pageParams) != null;
}
