/** What this user's own requests have done to each row. It is why their edits never conflict with each other. */
import type { Tree } from "../extension.js";
import { realId } from "../ids/index.js";
import type { OwnValues } from "./conflict-rules.js";
import type { Table } from "./table.js";
import { filterFields, isAmong, isSameValue } from "./values.js";

/** Where the log is kept: in a `Map`, or with `offline()` where all tabs find it. */
export interface LogStorage {
  get(key: string): RowLog | undefined;
  set(key: string, log: RowLog): unknown;
  delete(key: string): unknown;
  /** Oldest first. */
  keys(): Iterable<string>;
}

/** One request, as it is planned and as it is repeated. */
export interface Plan {
  /** The copy that the edit was compared with. The request carries this copy's version. */
  readonly copy: Tree;
  /** The fields to save, or `null` to remove the row. */
  readonly fields: Tree | null;
}

export interface RowLog {
  readonly own: OwnValues;
  /** The row after this user's last save. */
  readonly saved?: Tree;
  /** The request that has left and has had no answer. `edit` identifies its edit. */
  readonly unanswered?: Plan & { readonly edit: string };
}

/** How many rows are remembered while no edit waits. */
const MAX_ROWS = 200;
/** With no versions, a late push of an earlier save can be recognised only by its value. */
const MAX_OWN_VALUES = 10;

export class SaveLog {
  constructor(private readonly storage: LogStorage) {}

  get(table: Table, id: unknown): RowLog {
    return this.storage.get(keyOf(table, id)) ?? { own: {} };
  }

  /** The server may carry a request out even if no answer comes, so its values count as the user's at once. */
  noteRequest(table: Table, id: unknown, unanswered: NonNullable<RowLog["unanswered"]>): void {
    const log = this.get(table, id);
    const own = withValues(log.own, unanswered.fields ?? {});
    this.#set(table, id, { ...log, own, unanswered });
  }

  /** A hand-written action is sending a request. `guess` has the values that it shows meanwhile. */
  noteGuess(table: Table, id: unknown, guess: Tree): void {
    const log = this.get(table, id);
    const isNotedAlready = (field: string, value: unknown): boolean => {
      const newest = log.own[field]?.slice(-1);
      return isAmong(newest, value);
    };
    const news = filterFields(guess, (field, value) => !isNotedAlready(field, value));
    if (Object.keys(news).length) this.#set(table, id, { ...log, own: withValues(log.own, news) });
  }

  /**
   * A hand-written action has succeeded, so the values from before its guess are forgotten. If one
   * of those comes back now, a colleague has set it.
   */
  noteGuessSaved(table: Table, id: unknown, guess: Tree): void {
    if (!table.versionField || !Object.keys(guess).length) return;
    const log = this.get(table, id);
    const own = { ...log.own };
    for (const [field, value] of Object.entries(guess)) {
      const position = own[field]?.findLastIndex((other) => isSameValue(other, value)) ?? 0;
      if (position > 0) own[field] = own[field]!.slice(position);
    }
    this.#set(table, id, { ...log, own });
  }

  /** The server has refused the request's version, so the next request is a new one. */
  noteRejection(table: Table, id: unknown): void {
    this.#set(table, id, { ...this.get(table, id), unanswered: undefined });
  }

  noteAnswer(table: Table, id: unknown, { copy, fields }: Plan, saved: Tree): void {
    const own = { ...this.get(table, id).own };
    for (const [field, value] of Object.entries(saved)) {
      const wasSent = !!fields && field in fields;
      // A server that has checked the version has changed nothing for anyone else, as with `updatedAt`.
      const isSideEffect = table.versionField ? !isSameValue(value, copy[field]) : !(field in copy);
      if (!wasSent && !isSideEffect) continue;
      const guess = wasSent ? [fields[field]] : [];
      const earlier = table.versionField ? guess : (own[field] ?? guess);
      own[field] = [...earlier, value].slice(-MAX_OWN_VALUES);
    }
    this.#set(table, id, { own, saved });
  }

  /**
   * The user is editing these fields, and sees them as in `shown`. Say they saved "done", and now
   * see a colleague's "todo". If "done" comes back, that is the colleague's doing too.
   */
  noteSeen(table: Table, id: unknown, shown: Tree, fields: readonly string[]): void {
    const log = this.get(table, id);
    if (log.saved && table.isOlder(shown, log.saved)) return;
    const isReplaced = (field: string, values: unknown): boolean =>
      fields.includes(field) && !isAmong(values as unknown[], shown[field]);
    const own = filterFields(log.own, (field, values) => !isReplaced(field, values)) as OwnValues;
    if (Object.keys(own).length < Object.keys(log.own).length)
      this.#set(table, id, { ...log, own });
  }

  delete(table: Table, id: unknown): void {
    this.storage.delete(keyOf(table, id));
  }

  /** Forgets all but the rows that were saved last. Call it only when no edit waits. */
  prune(keep = MAX_ROWS): void {
    const keys = [...this.storage.keys()];
    for (const key of keys.slice(0, Math.max(0, keys.length - keep))) this.storage.delete(key);
  }

  #set(table: Table, id: unknown, log: RowLog): void {
    this.delete(table, id);
    this.storage.set(keyOf(table, id), log);
  }
}

function withValues(own: OwnValues, fields: Tree): OwnValues {
  const extended = { ...own };
  for (const [field, value] of Object.entries(fields)) {
    extended[field] = [...(own[field] ?? []), value].slice(-MAX_OWN_VALUES);
  }
  return extended;
}

const keyOf = (table: Table, id: unknown): string => `${table.name} ${String(realId(id))}`;
