import {
  CancelledError,
  type DefaultedQueryObserverOptions,
  type InfiniteData,
  InfiniteQueryObserver,
  type InfiniteQueryObserverOptions,
  QueryObserver,
  type QueryState,
} from "@tanstack/query-core";
import { currentFrame, listen, outside } from "../action/ambient.js";
import type { Snapshot } from "../model/apply.js";
import { revise } from "../model/draft/revise.js";
import { unmarked } from "../model/line.js";
import { answer } from "../model/marks/answer.js";
import { validator } from "../model/marks/validate.js";
import type { Mutation } from "../model/mutation.js";
import { firstDraw } from "../reads/first-draw.js";
import { type Source, tracked } from "../reads/reads.js";
import { type DataRecipe, type Ledger, edit } from "./ledger.js";
import { servedData, server } from "./served.js";
import type { Slot } from "./slot.js";

type State = Pick<QueryState, "data" | "status" | "error" | "fetchStatus">;

const PENDING: State = { data: undefined, status: "pending", error: null, fetchStatus: "idle" };

/** What a resource gives for some arguments. Until it is used it takes up no room in the cache. */
export class Entry implements Source {
  readonly hash: string;

  constructor(
    private readonly ledgerOf: () => Ledger,
    public options: DefaultedQueryObserverOptions,
    readonly args: unknown[],
    readonly isInfinite: boolean,
  ) {
    this.hash = options.queryHash;
  }

  get data(): unknown {
    return tracked(this, () => {
      // An action that has changed it reads it as of its own place.
      const model = currentFrame() && this.ledgerOf().engine.model;
      return (model && this.hash in model ? model : this.#snapshot.model)[this.hash];
    });
  }

  readonly validate = validator((question) => {
    const path = question.item ? question.path : [this.hash, ...question.path];
    return tracked(this, () => answer(this.#snapshot, { ...question, path }));
  });

  get status(): string {
    return tracked(this, () => this.#state.status);
  }

  get error(): unknown {
    return tracked(this, () => this.#state.error);
  }

  get fetching(): boolean {
    return tracked(this, () => this.#state.fetchStatus === "fetching");
  }

  get hasMore(): boolean {
    return tracked(this, () => {
      const { pages, pageParams } = this.#pages;
      const { getNextPageParam } = this.options as unknown as InfiniteQueryObserverOptions;
      return (
        pages.length > 0 &&
        getNextPageParam(pages.at(-1), pages, pageParams.at(-1), pageParams) != null
      );
    });
  }

  readonly produce = (recipe: DataRecipe): Mutation => this.ledgerOf().produce(recipe, this);

  readonly invalidate = (): void => outside(() => this.#slot.reload());

  readonly receive = (news: unknown): void => {
    const slot = this.#slot;
    const { query } = slot;
    // A load that left before this may arrive after it.
    slot.doubt();
    if (typeof news === "function") {
      const model = { [this.hash]: query.state.data };
      news = revise(model, (draft) => edit(draft, this.hash, news as DataRecipe)).after[this.hash];
    }
    if (news !== undefined) outside(() => query.setData(news, { manual: true }));
  };

  readonly load = async (): Promise<unknown> => {
    const { client } = this.ledgerOf();
    do {
      const slot = this.#slot;
      try {
        await client[this.isInfinite ? "fetchInfiniteQuery" : "fetchQuery"]({
          ...this.options,
        } as never);
        if (this.data === undefined && slot.owed) await slot.freed;
      } catch (error) {
        if (!(error instanceof CancelledError)) throw error;
      }
    } while (this.data === undefined);
    return this.data;
  };

  readonly more = async (): Promise<void> => {
    const progress = ({ pages, pageParams } = this.#pages): string =>
      JSON.stringify(pages.length === this.options.maxPages ? pageParams.at(-1) : pages.length);
    const from = progress();
    // It may join a reload, or overlap a write. It asks until its page is there.
    while (this.hasMore && progress() === from) {
      const slot = this.#slot;
      const observer = this.observe() as unknown as InfiniteQueryObserver;
      if ((await observer.fetchNextPage({ cancelRefetch: false })).isError) return;
      if (slot.owed && slot.runs.size && progress() === from) await slot.freed;
    }
  };

  /** A view follows it. The first one loads it, if it is stale. */
  subscribe(listener: () => void): () => void {
    const slot = this.#slot;
    const { client } = this.ledgerOf();
    // A listener of its own, since one view may hold two objects for this entry.
    const stop = listen(slot.views, () => listener());
    if (!slot.observer) {
      client.mount();
      // What has only just come with the page is not asked for again.
      const isServed = slot.query.state.data === servedData(this.hash) && !slot.wasViewed;
      (slot.observer = this.observe(isServed ? { refetchOnMount: false } : {})).subscribe(() => {});
      slot.wasViewed = true;
    }
    return () => {
      stop();
      if (slot.views.size || !slot.observer) return;
      slot.observer = void slot.observer.destroy();
      client.unmount();
    };
  }

  observe(overrides?: { enabled?: false; refetchOnMount?: false }): QueryObserver {
    const Observer = this.isInfinite ? InfiniteQueryObserver : QueryObserver;
    return new (Observer as typeof QueryObserver)(this.ledgerOf().client, {
      ...this.options,
      ...overrides,
    });
  }

  get #slot(): Slot {
    return this.ledgerOf().open(this);
  }

  get #state(): State {
    const request = server.request?.();
    if (request || firstDraw) {
      const data = request ? request.read(this) : servedData(this.hash);
      return data === undefined ? PENDING : { ...PENDING, data, status: "success" };
    }
    return this.ledgerOf().client.getQueryCache().get(this.hash)?.state ?? PENDING;
  }

  get #pages(): InfiniteData<unknown> {
    return (
      (this.isInfinite && (this.#state.data as InfiniteData<unknown>)) || {
        pages: [],
        pageParams: [],
      }
    );
  }

  get #snapshot(): Snapshot {
    const { state } = this.ledgerOf().engine.timeline;
    return this.hash in state.model && !firstDraw
      ? state
      : unmarked({ [this.hash]: this.#state.data });
  }
}
