import type { Query, QueryCacheNotifyEvent } from "@tanstack/query-core";

type UpdateAction = Extract<QueryCacheNotifyEvent, { type: "updated" }>["action"];

/**
 * Decides which queries may be stored. After `clear()`, the data in memory still belongs to the
 * user who has signed out. So a query is stored again only after a load that began once `clear()`
 * had resolved.
 */
export class StoreGate {
  readonly #loadingAfresh = new WeakSet<Query>();
  readonly #loadedAfresh = new WeakSet<Query>();

  constructor(private state: "open" | "clearing" | "cleared" | "ended") {}

  get isOpen(): boolean {
    return this.state === "open";
  }

  get isEnded(): boolean {
    return this.state === "ended";
  }

  onCleared(): void {
    if (this.state === "clearing") this.state = "cleared";
  }

  onUpdate(query: Query, action: UpdateAction): void {
    if (this.state !== "cleared") return;
    // Loading one more page keeps the old ones.
    if (action.type === "fetch" && !action.meta?.fetchMore) this.#loadingAfresh.add(query);
    else if (action.type === "fetch") this.#loadingAfresh.delete(query);
    const isLoaded = action.type === "success" && !action.manual;
    if (isLoaded && this.#loadingAfresh.has(query)) this.#loadedAfresh.add(query);
  }

  allows(query: Query): boolean {
    return this.isOpen || this.#loadedAfresh.has(query);
  }
}
