import { type AnyAction, type Run, type StoreEngine, repeat } from "../extension.js";
import type { Endings } from "./endings.js";
import { type Refusal, type StoredRecord, createdIdsOf } from "./format.js";
import type { Item } from "./item.js";
import type { QueueOptions, SendQueue } from "./send-queue.js";
import type { UuidList } from "./uuid-list.js";

export interface OutboxSettings extends QueueOptions {
  readonly key: string;
  readonly share: boolean;
  readonly keepsRefused: boolean;
  /** For how many milliseconds a new action may stay unstored, since a newer one is likely to replace it. */
  readonly storeDelayOf?: (run: Run) => number;
}

/** What every part of an outbox may use. `OutboxEngine` implements it. */
export interface OutboxContext {
  readonly engine: StoreEngine;
  readonly settings: OutboxSettings;
  readonly queue: SendQueue;
  readonly endings: Endings;
  /** The actions that could not be sent, and that a newer one has passed. Sending one now could undo the newer one. */
  readonly overtaken: UuidList;
  /** The actions whose result a stored cache may have already, since a tab has stored data that it loaded while they were in flight. */
  readonly maybeCached: UuidList;
  /** Whether this page is responsible for sending the item. */
  owns(item: Item): boolean;
  /** Gives an item a new record, and stores that if this page owns the item. */
  updateRecord(item: Item, record: StoredRecord): void;
  /** Ends an item that this page owns: it leaves the queue and the storage, and other tabs are told. */
  end(item: Item, result: ItemResult): void;
  /** Puts on screen the stored actions that are due. */
  restore(): void;
}

export interface ItemResult {
  readonly isDone: boolean;
  /** If this is given, the record is kept as refused. */
  readonly refusal?: Refusal;
  /** What the action threw. */
  readonly error?: unknown;
}

/** Dispatches a record's action again, ahead of the runs in `later`. */
export function dispatchRecord(
  engine: StoreEngine,
  record: StoredRecord,
  action: AnyAction,
  later: readonly Run[] = [],
): Run | undefined {
  const origin = { props: { ...engine.props, ...record.props }, later };
  return repeat(engine, action, { uuid: record.uuid, createdIds: createdIdsOf(record), origin });
}
