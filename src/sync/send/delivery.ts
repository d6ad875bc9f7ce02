/** One attempt to get an edit to the server: what the sending of each kind of edit has in common. */
import {
  type Run,
  type Tree,
  Reason,
  ensure,
  now,
  sendInspected,
  uuidOf,
} from "../../extension.js";
import { statusOf } from "../../network/transient.js";
import type { Session } from "../session.js";
import type { Table } from "../describe/table.js";
import type { Edit } from "../edit/edit.js";
import { REFUSED, type Write, type WriteChange, mayBeSaved } from "../ledger/ledger.js";
import type { ServerRequest } from "../types.js";
import { requestKey } from "../values.js";
import { isCopyOf, readAnswer } from "./answer.js";
import { findConflicts } from "./conflict-rules.js";
import { RowHasChanged, isRefusal } from "./failures.js";

/** With `readFirst`, an edit is refused once the write has had a 500 this often in a row. */
const MAX_SERVER_ERRORS = 3;

/** One request, as it is planned and as it is repeated. */
export interface Plan {
  /** The copy that the edit was compared with. The request carries this copy's version. */
  readonly copy: Tree;
  /** The fields to save, or `null` for a request that has none. */
  readonly fields: Tree | null;
}

/** How the sending of an edit is going in this tab. Undo reads it. */
export interface Progress {
  /** Whether a write has left. A read does not count. */
  hasLeft?: boolean;
  /** The request that has had no answer. */
  unanswered?: Plan;
  serverErrors: number;
  lastError?: unknown;
  /** The row before the edit, and after it. */
  replaced?: Tree;
  saved?: Tree;
  /** Set for a removal of a row that someone else had removed. */
  wasGone?: boolean;
  /** The fields of a creation that its row does not have yet. */
  unsaved?: Tree;
}

export const progressOf = /* @__PURE__ */ new WeakMap<Run, Progress>();

type Method = "create" | "update" | "remove" | "restore" | "command" | "read" | "find";
type RequestKind = ServerRequest<Tree>["kind"];
const KIND_OF: Partial<Record<Method, RequestKind>> = { restore: "create", find: "read" };

export class Delivery {
  readonly edit: Edit;
  readonly table: Table;
  readonly progress: Progress;
  /** The row's id. A new row has none yet, so the ledger knows it by the edit's uuid. */
  readonly ledgerId: unknown;
  /** The fields of an update, or `null` for an edit that is about the whole row. */
  readonly mine: Tree | null;

  constructor(
    readonly session: Session,
    readonly run: Run,
    readonly signal: AbortSignal,
  ) {
    this.edit = session.editOf(run)!;
    const { table, kind, id, fields } = this.edit;
    this.table = table;
    this.ledgerId = kind === "create" ? uuidOf(run) : id;
    this.mine = kind === "update" ? fields : null;
    this.progress = ensure(progressOf, run, () => ({ serverErrors: 0 }));
    for (const other of table.rowsReferredToBy(fields)) checkId(other.table, other.id);
    checkId(table, this.ledgerId);
    session.ledgers.catchUp(table, this.ledgerId);
  }

  /** Whether an earlier request of this edit may have been carried out. */
  get isInDoubt(): boolean {
    return mayBeSaved(this.session.ledgers.writeOf(this.table, this.ledgerId, this.run));
  }

  conflictsWith(theirs: Tree): string[] {
    const { table, edit, session, mine } = this;
    const ledgerOf = (one: Table, id: unknown) => session.ledgers.of(one, id);
    return findConflicts(edit.id, { table, base: edit.base, mine, theirs, ledgerOf });
  }

  async read(): Promise<Tree> {
    const { table, edit } = this;
    const requestedAt = now();
    const row = await this.call("read", { copy: edit.base, fields: null });
    if (!row) throw new TypeError(`sync: ${table.name}'s read must give the row.`);
    this.session.ledgers.onAnswer(table, edit.id, row, requestedAt);
    return row;
  }

  /**
   * Sends a write. The server may carry it out even if no answer comes, so it is in the row's ledger
   * before it leaves. If the server refuses it, it is taken out again.
   */
  async write(method: Method, plan: Plan, entry: Partial<Write>): Promise<Tree | undefined> {
    const { table, run, progress, session } = this;
    const earlier = session.ledgers.writeOf(table, this.ledgerId, run);
    this.record({
      ...entry,
      state: "sent",
      version: table.versionOf(plan.copy),
    });
    progress.hasLeft = true;
    session.history.onWriteLeaving(run);
    try {
      return await this.call(method, plan);
    } catch (error) {
      if (isRefusal(error) || error instanceof RowHasChanged) {
        this.record(mayBeSaved(earlier) ? earlier! : REFUSED);
      }
      progress.serverErrors = statusOf(error) === 500 ? progress.serverErrors + 1 : 0;
      throw error;
    }
  }

  /** Notes in the ledger how this edit's write stands. */
  record(change: WriteChange): void {
    this.session.ledgers.record(this.table, this.ledgerId, this.run, change);
  }

  /** Whether it is the edit that the server cannot take, since it answers reads and keeps failing at the write. */
  get breaksServer(): boolean {
    return !!this.table.server.readFirst && this.progress.serverErrors >= MAX_SERVER_ERRORS;
  }

  /** Takes the edit back with no retry. An `error` raises a fault, and `theirs` is put on screen. */
  end(error?: unknown, theirs?: Tree): undefined {
    const { run, table, edit } = this;
    if (error) run.fail(error);
    else run.abort(Reason.Dropped);
    if (theirs) table.rows.receive({ ...theirs, [table.keyField]: edit.id });
    return undefined;
  }

  async call(method: Method, { copy, fields }: Plan): Promise<Tree | undefined> {
    const { table, edit, signal } = this;
    const { keyField, versionField } = table;
    const kind = KIND_OF[method] ?? (method as RequestKind);
    const id = (this.run.payload as Partial<Edit>).id!;
    const version = kind === "read" ? undefined : table.versionOf(copy);
    const base = { ...table.confirmed(id), ...copy };
    const request: ServerRequest<Tree> = {
      kind,
      id,
      base,
      signal,
      keyField,
      versionField,
      table: table.outline,
      fields: fields ?? {},
      row: { ...base, ...fields },
      version: version as number | undefined,
      uuid: requestKey(uuidOf(this.run), [fields, version]),
      ...(method === "command" && { name: edit.name, input: edit.input }),
    };
    const knownRow = { ...request.row, [keyField]: id };
    const answer = await this.ask(kind === "read" ? "load" : "change", () =>
      readAnswer(table.server[method]!(request as never), knownRow, keyField),
    );
    return isCopyOf(answer, knownRow) ? answer : undefined;
  }

  /** After a timeout or a sign-out, a late answer must change nothing. So this rejects at once then. */
  ask<T>(kind: "load" | "change", send: () => Promise<T>): Promise<T> {
    const { signal } = this;
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      signal.addEventListener("abort", abort);
      (sendInspected(kind, send) as Promise<T>)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener("abort", abort));
    });
  }
}

/** JSON rounds a number above 2^53, so the request would go to another row. */
function checkId(table: Table, id: unknown): void {
  if (typeof id !== "number" || Math.abs(id) <= Number.MAX_SAFE_INTEGER) return;
  throw new TypeError(
    `sync: an id of ${table.name} is too large for a number, and has been rounded. Have the server send such ids as text.`,
  );
}
