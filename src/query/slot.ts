import type { Query, QueryCacheNotifyEvent, QueryObserver } from "@tanstack/query-core";
import { callEach } from "../action/ambient.js";
import type { Run } from "../action/run.js";
import type { Entry } from "./entry.js";
import type { Ledger } from "./ledger.js";

/** How long an entry with no data waits for a write, before it takes an answer that overlapped it. */
const PATIENCE_MS = 2000;

/** Stands between one query of the cache and the actions that change it. It decides which answers count. */
export class Slot {
  /** The actions in flight that have changed it. While there are any, its data is in the ledger's store. */
  readonly runs = new Set<Run>();
  readonly views = new Set<() => void>();
  /** Whether it must load again once those have ended. */
  owed = false;
  observer?: QueryObserver;
  wasViewed = false;

  /** The confirmed data, as the cache should have it. */
  #data: unknown;
  /** Whether the load under way has overlapped a write or a push. */
  #doubtful = false;
  #writing = false;
  #release?: () => void;
  #timer?: ReturnType<typeof setTimeout>;
  readonly #waiting: (() => void)[] = [];

  constructor(
    private readonly ledger: Ledger,
    readonly entry: Entry,
  ) {
    this.#data = this.query.state.data;
  }

  get query(): Query {
    const { client } = this.ledger;
    return client.getQueryCache().build(client, this.entry.options);
  }

  get isWriting(): boolean {
    return [...this.runs].some((run) => run.sent);
  }

  /** Resolves when the writes have ended, or an answer has been taken all the same. */
  get freed(): Promise<void> {
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  hold(run: Run): void {
    if (this.runs.has(run)) return;
    this.runs.add(run);
    if (!this.#release) {
      // An observer that loads nothing keeps the cache from collecting it.
      this.#release = this.entry.observe({ enabled: false }).subscribe(() => {});
      this.ledger.restore(this, this.#data);
    }
    if (run.sent) this.doubt();
    else run.on("send", () => this.doubt());
    run.on("end", () => {
      this.runs.delete(run);
      this.owed ||= this.ledger.refetch || run.outcome!.status !== "done";
      // Wait a microtask, so that a burst of actions costs one load.
      queueMicrotask(() => this.#settle());
    });
  }

  doubt(): void {
    if (this.query.state.fetchStatus !== "idle") this.#doubtful = this.owed = true;
  }

  /** Hands the cache what the finished actions have made of the data. */
  confirm(data: unknown): void {
    if (data !== this.#data) this.#write((this.#data = data));
  }

  reload(): void {
    const { query } = this;
    const wanted = query.isActive() || query.state.fetchStatus !== "idle";
    this.owed = this.isWriting;
    query.invalidate();
    if (this.owed || !wanted) return;
    // By itself, the cache would not start a first load over.
    void query.cancel({ silent: true });
    query.fetch().catch(() => {});
  }

  hear(event: QueryCacheNotifyEvent): void {
    const action = event.type === "updated" ? event.action : undefined;
    const data: unknown = event.type === "removed" ? undefined : event.query.state.data;
    if (this.#writing) return;
    if (action?.type === "fetch") {
      this.#doubtful = this.isWriting;
      this.owed = this.#doubtful || (this.owed && this.runs.size > 0);
    }
    if (action?.type === "success" && (action.manual ? this.isWriting : this.#doubtful))
      this.#refuse(data);
    else if (action?.type === "success" || action?.type === "setState" || !action) this.#take(data);
    callEach(this.views, undefined);
  }

  #refuse(data: unknown): void {
    this.owed = true;
    if (!this.runs.size) queueMicrotask(() => this.#settle());
    this.#write(this.#data);
    if (this.#data !== undefined) return;
    this.#timer ??= setTimeout(() => {
      this.#take(data);
      this.#write(data);
      this.#free();
    }, PATIENCE_MS);
  }

  #take(data: unknown): void {
    if (data === this.#data) return;
    this.#data = data;
    this.#stopTimer();
    if (this.#release) this.ledger.restore(this, data);
  }

  #write(data: unknown): void {
    const { query } = this;
    this.#writing = true;
    if (data === undefined) query.setState({ data, status: "pending", dataUpdatedAt: 0 });
    else query.setData(data, { manual: true });
    this.#writing = false;
    callEach(this.views, undefined);
  }

  #settle(): void {
    if (this.runs.size) return;
    const release = this.#release;
    this.#release = undefined;
    this.#data = this.query.state.data;
    if (release) this.ledger.release(this);
    if (this.owed) this.reload();
    release?.();
    this.#free();
  }

  #free(): void {
    this.#stopTimer();
    for (const resume of this.#waiting.splice(0)) resume();
    callEach(this.views, undefined);
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
