import { type AnyAction, type Run, now } from "../extension.js";
import type { Id } from "../ids/across-pages.js";
import { type StoredRecord, compactRecord, isUnsent, tempIdsOf } from "./format.js";
import { type ItemEvent, type ItemState, transition } from "./item-state.js";

/** The runs that the outbox itself has ended, as opposed to the server, the user or middleware. */
const dismissedRuns = new WeakSet<Run>();
export const wasDismissed = (run: Run): boolean => dismissedRuns.has(run);

/** One action that waits under the outbox's key, in whichever tab. */
export class Item {
  /** What the record stands for in this version of the app. If there is none, `problem` says why. */
  action?: AnyAction;
  problem?: unknown;
  lane: unknown;
  mergeKey: unknown;
  /** Set while the action is on this page's screen. */
  run?: Run;

  /** Whether IndexedDB is known to have the record. */
  isStored = false;
  /** When this page last changed the record or was told of it. A read that began earlier is outdated. */
  changedAt = 0;
  /** Whether this is the retry of an action that was kept as refused. */
  isRetry = false;
  /** For a retry: the `order` that the action had when the user made it. */
  firstOrder?: number;
  /** Whether the action was dispatched on another page. */
  isFromOtherPage = true;
  /** A time on this page's clock at which no request of the action had left yet. */
  lastSeenUnsentAt?: number;
  /** Whether an id that the action needed has turned real on this page. */
  wasTranslated = false;
  /** How often the handler has thrown when this page restored the action. */
  restoreFailures = 0;

  constructor(
    public record: StoredRecord,
    public state: ItemState = "waiting",
  ) {}

  get uuid(): string {
    return this.record.uuid;
  }

  /** The page that is responsible for sending it. */
  get page(): string {
    return String(this.record.page);
  }

  get order(): number {
    return Number(this.record.order) || 0;
  }

  /** When the user made the action, on the scale of `order`. */
  get madeAt(): number {
    return this.firstOrder ?? this.order;
  }

  get isUnsent(): boolean {
    return isUnsent(this.record);
  }

  /** The temporary ids that the action makes. A record that cannot be read makes none. */
  get tempIds(): Id[] {
    return this.action ? tempIdsOf(this.record) : [];
  }

  apply(event: ItemEvent): void {
    this.state = transition(this.state, event);
  }

  /** Takes the action off this page's screen, with no fault. */
  abortRun(): void {
    if (!this.run) return;
    dismissedRuns.add(this.run);
    this.run.abort();
  }

  /** Keeps what the action shows, since another tab has saved it. That tab dispatches its follow-ups. */
  finishRun(): void {
    const { run } = this;
    if (!run) return;
    dismissedRuns.add(run);
    // Like any action from another page, it has the entries that it changed refetch.
    run.identity!.origin ??= { props: run.dispatchProps, later: [] };
    run.followUps?.cancel();
    run.finish(undefined);
  }
}

/** Makes the item of a new dispatch. `refused` is its old record, if the dispatch retries a kept action. */
export function itemForDispatch(
  run: Run,
  fields: Pick<StoredRecord, "uuid" | "key" | "version" | "page" | "order">,
  refused?: StoredRecord,
): Item {
  const allProps = Object.entries(run.identity!.origin?.props ?? run.dispatchProps);
  const primitiveProps = allProps.filter(([, value]) => Object(value) !== value);
  const record = compactRecord({
    ...fields,
    action: [run.name, run.payload],
    once: refused?.once ?? [],
    note: refused?.note,
    props: Object.fromEntries(primitiveProps),
    unsent: fields.page,
  });
  const item = new Item(record, "held");
  item.isRetry = refused !== undefined;
  item.isFromOtherPage = false;
  item.lastSeenUnsentAt = now();
  return item;
}
