import {
  type AnyAction,
  type Fault,
  type FieldErrors,
  type Name,
  type Outcome,
  Reason,
  aborted,
  now,
  sendOrDefer,
} from "../extension.js";
import { type Id, abandonIds, expectId, statusOfId } from "../ids/across-pages.js";
import { type OutboxContext, dispatchRecord } from "./context.js";
import {
  CorruptRecord,
  type ServerRefusal,
  type StoredRecord,
  readAction,
  unidentifiedIdsOf,
} from "./format.js";

export interface RefusedAction {
  readonly uuid: string;
  readonly action: AnyAction;
  readonly type: Name | undefined;
  readonly message: string;
  readonly data?: unknown;
  readonly fields?: FieldErrors;
  retry(): Promise<Outcome>;
  discard(): void;
}

export interface RefusalStorage {
  removeRecord(uuid: string): void;
  replaceRecord(record: StoredRecord): void;
  /** The temporary ids of the kept creations have changed. */
  onIdsChange(): void;
}

interface KeptRecord {
  readonly record: StoredRecord;
  readonly keptAt: number;
  /** What the action threw, if that was on this page. It tells which fault belongs to the record. */
  readonly error?: unknown;
}

const ORPHANED = { type: undefined, message: "What it depended on was refused." };

/** The `uuid` of the creation that a record was rolled back with. */
export const causeOf = ({ refused }: StoredRecord): string | undefined =>
  refused && "with" in refused ? refused.with : undefined;

/** The actions that have failed and are kept, with those that were rolled back with them. */
export class Refusals {
  readonly #kept = new Map<string, KeptRecord>();
  readonly #reported = new Set<string>();
  #list?: RefusedAction[];

  constructor(
    private readonly outbox: OutboxContext,
    private readonly storage: RefusalStorage,
  ) {}

  get records(): StoredRecord[] {
    return [...this.#kept.values()].map(({ record }) => record).sort((a, b) => a.order - b.order);
  }

  /** The temporary ids of the kept creations. */
  get tempIds(): Id[] {
    return this.records.flatMap((record) => this.#pendingIdsOf(record));
  }

  /** What `box.refused` gives. It is the same array until that changes. */
  get list(): RefusedAction[] {
    return (this.#list ??= this.records.flatMap((record) => this.#describe(record) ?? []));
  }

  /** Whether an action is kept, and already was at the time `at`. */
  has(uuid: string, at = Infinity): boolean {
    return (this.#kept.get(uuid)?.keptAt ?? Infinity) < at;
  }

  get(uuid: string): StoredRecord | undefined {
    return this.#kept.get(uuid)?.record;
  }

  add(record: StoredRecord, error = this.#kept.get(record.uuid)?.error): void {
    this.#kept.set(record.uuid, { record, error, keptAt: now() });
    // The address bar may still hold such an id, which must not be taken for a real one.
    const ids = this.#pendingIdsOf(record);
    for (const id of ids) if (!statusOfId(id)) expectId(id);
    abandonIds(ids);
    if (ids.length) this.storage.onIdsChange();
    this.#changed();
  }

  /** For an action that was retried or discarded in any tab. Its fault goes too, or that could retry it again. */
  remove(uuid: string): StoredRecord | undefined {
    const kept = this.#kept.get(uuid);
    if (!kept) return;
    const { self, timeline } = this.outbox.engine;
    this.#kept.delete(uuid);
    if (kept.record.ids) this.storage.onIdsChange();
    for (const fault of timeline.state.model.errors as Fault[]) {
      if (kept.error && fault.error === kept.error) self.actions.dismiss(fault);
    }
    this.#changed();
    return kept.record;
  }

  /** Gives a kept record another action, and perhaps another refusal, in every tab. */
  rewrite(uuid: string, action: AnyAction, refused?: ServerRefusal): void {
    const kept = this.get(uuid)!;
    const { version } = this.outbox.settings;
    const record = { ...kept, version, action, refused: refused ?? kept.refused };
    this.add(record);
    this.storage.replaceRecord(record);
  }

  /** Forgets one record, and leaves those that were rolled back with it. */
  forget(uuid: string): void {
    this.remove(uuid);
    this.storage.removeRecord(uuid);
  }

  /** Dispatches a kept action again, and then those that were rolled back with it. */
  #retry(uuid: string, action: AnyAction): Promise<Outcome> {
    return sendOrDefer(action, async () => {
      const runs = this.withDependants(uuid).map((record) => {
        const recordAction = this.actionOf(record);
        return recordAction && dispatchRecord(this.outbox.engine, record, recordAction);
      });
      return runs[0]?.done ?? aborted(Reason.Dropped);
    });
  }

  #pendingIdsOf(record: StoredRecord): Id[] {
    return this.actionOf(record) ? unidentifiedIdsOf(record) : [];
  }

  #describe(record: StoredRecord): RefusedAction | undefined {
    const { uuid } = record;
    const action = this.actionOf(record);
    const cause = causeOf(record);
    // A dependant is listed only once its creation is gone, or no one could reach it.
    if (!action || (cause && this.#kept.has(cause))) return undefined;
    return {
      uuid,
      action,
      ...(cause ? ORPHANED : (record.refused as ServerRefusal)),
      retry: () => this.#retry(uuid, action),
      discard: () => this.#discard(uuid),
    };
  }

  withDependants(uuid: string): StoredRecord[] {
    if (!this.#kept.has(uuid)) return [];
    return this.records.filter((record) => record.uuid === uuid || causeOf(record) === uuid);
  }

  #discard(uuid: string): void {
    for (const record of this.withDependants(uuid)) this.forget(record.uuid);
  }

  actionOf(record: StoredRecord): AnyAction | undefined {
    try {
      return readAction(record, this.outbox.settings);
    } catch (error) {
      // The record stays as it is, for a version of the app that can read it.
      if (error instanceof CorruptRecord && !this.#reported.has(record.uuid)) {
        this.#reported.add(record.uuid);
        queueMicrotask(() =>
          this.outbox.settings.report("has left a stored action as it is", error),
        );
      }
      return undefined;
    }
  }

  #changed(): void {
    this.#list = undefined;
    this.outbox.queue.notify();
  }
}
