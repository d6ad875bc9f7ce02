/** One attempt to get an edit to the server. The queue decides when, and whether to try again. */
import { IoError, Reason, type Run, type Tree, sendInspected, uuidOf } from "../extension.js";
import { isTransient, statusOf } from "../network/transient.js";
import { isCopyOf, readAnswer } from "./answer.js";
import { applyChoice, findConflicts } from "./conflict-rules.js";
import { CONFLICT, type Edit, type Kind, rowIdOf } from "./edit.js";
import { RowHasChanged, comparedCopies } from "./fresh-copy.js";
import type { Plan, SaveLog } from "./save-log.js";
import type { Table } from "./table.js";
import type { Server } from "./types.js";
import { filterFields, isSameValue, isStamp, requestKey } from "./values.js";

/** How often the server may refuse an edit's version before the edit counts as refused. */
const MAX_ROUNDS = 5;

const isGone = (error: unknown): boolean => [404, 410].includes(statusOf(error)!);
const isOutdated = (error: unknown): boolean =>
  [409, 412].includes(statusOf(error)!) && !isTransient(error);

/** What an edit has done to its row, as far as is known. Undo reads it. */
export interface Receipt {
  /** The row before the edit. */
  replaced?: Tree;
  saved?: Tree;
}

export const receipts = /* @__PURE__ */ new WeakMap<Run, Receipt>();

export class Delivery {
  readonly #edit: Edit;
  /** Identifies the edit with its present fields, which `retry(fields)` may change. */
  readonly #editKey: string;
  /** The row before an earlier attempt, which the server may have carried out although no answer came. */
  readonly #beforeLastAttempt: Tree;

  constructor(
    private readonly table: Table,
    private readonly log: SaveLog,
    private readonly run: Run,
    private readonly signal: AbortSignal,
  ) {
    this.#edit = run.payload as Edit;
    this.#editKey = requestKey(uuidOf(run), this.#edit.fields);
    this.#beforeLastAttempt = receipts.get(run)?.replaced ?? {};
  }

  /** Resolves to the fields that replace the edit's guess. */
  send(kind: Kind): Promise<Tree | undefined> {
    if (kind === "create") return this.#create();
    if (kind === "restore") return this.#restore();
    return this.#change(kind === "update" ? this.#edit.fields : null);
  }

  async #create(): Promise<Tree> {
    const { table, log } = this;
    const { fields } = this.#edit;
    const plan = { copy: {}, fields };
    // The row has no id yet, so the log knows it by the edit's uuid.
    const uuid = uuidOf(this.run);
    const isRepeat = !!log.get(table, uuid).unanswered;
    log.noteRequest(table, uuid, { copy: {}, fields: null, edit: this.#editKey });
    const found = isRepeat && table.server.find && (await this.#call("find", plan));
    const answer = found || (await this.#call("create", plan));
    const saved = { ...fields, ...answer };
    if (saved[table.keyField] == null) {
      throw new TypeError(`sync: ${table.name}'s create must give the row, with its id.`);
    }
    log.delete(table, uuid);
    if (!found) return this.#noteSaved(saved[table.keyField], plan, saved);

    // A colleague may have edited a row that was found. Only what the server added counts as the user's own.
    const copy = filterFields(saved, (field) => this.#isGivenByUser(field));
    return this.#noteSaved(saved[table.keyField], { copy, fields: null }, saved);
  }

  /** Whether the user has set a field, in this creation or in a waiting edit of the new row. */
  #isGivenByUser(field: string): boolean {
    const id = rowIdOf(this.#edit, this.run.identity!.createdIds);
    const runs = this.table.runsOn(id);
    return runs.some(({ payload }) => field in ((payload as Partial<Edit>)?.fields ?? {}));
  }

  async #restore(): Promise<Tree> {
    const { id, fields: row } = this.#edit;
    const plan = { copy: row, fields: this.table.editable(row) };
    const isAsLastSeen = !this.log.get(this.table, id).unanswered;
    const answer = await this.#call("restore", plan);
    if (isAsLastSeen) return this.#noteSaved(id, plan, answer);

    // A removal that met a 404 checked no version, so the row may come back with a colleague's
    // changes. Only its new stamps count as the user's own.
    const saved = { ...row, ...answer };
    const copy = filterFields(saved, (field) => !isStamp(field));
    return this.#noteSaved(id, { copy, fields: null }, saved);
  }

  /** Sends an update, or with `null` a removal. */
  async #change(mine: Tree | null): Promise<Tree | undefined> {
    try {
      return await this.#sendUntilCurrent(mine);
    } catch (error) {
      if (!isGone(error)) throw error;
      if (!mine) return undefined;
      this.run.on("end", () => this.table.rows.forget(this.#edit.id!));
      throw error;
    }
  }

  /** Each round sends the edit. If the server has a newer version, the next round compares with that. */
  async #sendUntilCurrent(mine: Tree | null): Promise<Tree | undefined> {
    const { table, log } = this;
    const { id } = this.#edit;
    const { unanswered } = log.get(table, id);
    // A repeat must be the same request, so that the server can give its first answer again.
    const isRepeat = table.versionField && unanswered?.edit === this.#editKey;
    let plan = isRepeat ? unanswered : await this.#plan(mine, await this.#copyToCompare(mine));

    for (let round = 1; plan; round++) {
      log.noteRequest(table, id, { ...plan, edit: this.#editKey });
      this.#writeReceipt(plan.copy);
      try {
        return this.#noteSaved(id, plan, await this.#call(plan.fields ? "update" : "remove", plan));
      } catch (error) {
        const theirs = await this.#newerCopyAfter(error, plan);
        if (!theirs) throw error;
        log.noteRejection(table, id);
        plan = await this.#plan(mine, theirs);
        if (plan && round === MAX_ROUNDS) return this.#end(theirs, error);
      }
    }
    return undefined;
  }

  /** If the request failed because the row has changed since `copy`, returns the server's newer copy. */
  async #newerCopyAfter(error: unknown, { copy }: Plan): Promise<Tree | undefined> {
    const { table } = this;
    if (error instanceof RowHasChanged) return error.row;
    if (!table.versionField || !isOutdated(error)) return undefined;
    const theirs = await this.#read();
    return table.versionOf(theirs) === table.versionOf(copy) ? undefined : theirs;
  }

  /** The newest copy that is known. It reads the row only if that copy cannot be relied on. */
  async #copyToCompare(mine: Tree | null): Promise<Tree> {
    const { table } = this;
    const { id, base } = this.#edit;
    const { own, saved } = this.log.get(table, id);
    const loaded = table.newestCopy(id, own);
    if (!table.versionField) return loaded ?? base;

    const isSavedNewest = !!saved && !(loaded && table.isOlder(saved, loaded));
    const source = isSavedNewest ? saved : (loaded ?? base);
    const compared = [...Object.keys(mine ?? base), table.versionField];
    // Undo needs the old value even of a field that the page has never loaded.
    const lacksField = compared.some((field) => !(field in source));
    // The log's copy may be old, and a loaded copy may lack what a hand-written action has saved since.
    // A conflict with such a copy counts only once a read has confirmed it.
    const mayBeStale = (field: string): boolean => isSavedNewest || field in own;
    const needsProof = this.#conflictsWith(mine, source).some(mayBeStale);
    const isUnversioned = table.versionOf(source) === undefined;
    const mustRead = lacksField || needsProof || isUnversioned || table.isOlder(source, base);
    return mustRead ? this.#read() : source;
  }

  #conflictsWith(mine: Tree | null, theirs: Tree): string[] {
    const { id, base } = this.#edit;
    const { own } = this.log.get(this.table, id);
    return findConflicts({ base, mine, theirs, own, versionField: this.table.versionField });
  }

  /** Decides what to send, given the server's copy. If that is nothing, it ends the action. */
  async #plan(mine: Tree | null, copy: Tree): Promise<Plan | undefined> {
    const { name, options } = this.table;
    const { id, base, undoes } = this.#edit;
    const fields = this.#conflictsWith(mine, copy);
    if (!fields.length) return { copy, fields: mine };

    const theirs = this.table.withConfirmedFields(id, copy);
    const conflict = { table: name, id: id!, fields, base, mine, theirs };
    // An undo leaves alone what someone else has changed.
    const choice = undoes ? "theirs" : await options.onConflict?.(conflict);
    this.signal.throwIfAborted();
    if (!choice) {
      const message = `Someone else has changed the ${fields.join(" and ")}.`;
      return this.#end(copy, new IoError(CONFLICT, message, { data: { fields, theirs } }));
    }
    const chosen = applyChoice(mine, fields, choice);
    return chosen === undefined ? this.#end(copy) : { copy, fields: chosen };
  }

  /** Takes the edit back with no retry, and shows the server's copy. An `error` raises a fault. */
  #end(theirs: Tree, error?: unknown): undefined {
    const { run, table } = this;
    if (error) run.fail(error);
    else run.abort(Reason.Dropped);
    table.rows.receive({ ...theirs, [table.keyField]: this.#edit.id });
    return undefined;
  }

  #noteSaved(id: unknown, plan: Plan, answer: Tree | undefined): Tree {
    const { copy, fields } = plan;
    // A field that was left to the other user must lose its guess too, even if the server says nothing.
    const guessed = filterFields(copy, (field) => field in this.#edit.fields);
    const news = { ...guessed, ...fields, ...answer };
    const saved = { ...copy, ...news };
    this.log.noteAnswer(this.table, id, plan, saved);
    this.#writeReceipt(copy, saved);
    return news;
  }

  /**
   * After a lost answer, `copy` may have this edit's values already. For those fields the receipt
   * keeps the values from before the earlier attempt, so that undo goes back to them.
   */
  #writeReceipt(copy: Tree, saved?: Tree): void {
    const { fields } = this.#edit;
    const isSavedAlready = (field: string): boolean =>
      field in fields && isSameValue(copy[field], fields[field]);
    const replaced = { ...copy, ...filterFields(this.#beforeLastAttempt, isSavedAlready) };
    receipts.set(this.run, { replaced, saved });
  }

  async #read(): Promise<Tree> {
    const row = await this.#call("read", { copy: this.#edit.base, fields: null });
    if (!row) throw new TypeError(`sync: ${this.table.name}'s read must give the row.`);
    return row;
  }

  async #call(method: keyof Server<Tree>, { copy, fields }: Plan): Promise<Tree | undefined> {
    const { table, signal } = this;
    const version = table.versionOf(copy);
    const request = {
      id: this.#edit.id!,
      fields: fields ?? {},
      row: { ...table.withConfirmedFields(this.#edit.id, copy), ...fields },
      version: version as number | undefined,
      uuid: requestKey(uuidOf(this.run), [fields, version]),
      signal,
    };
    comparedCopies.set(request, copy);
    const kind = method === "read" || method === "find" ? "load" : "change";
    const answer = await sendInspected(kind, () => readAnswer(table.server[method]!(request)));
    // After a timeout or a sign-out, a late answer must change nothing.
    signal.throwIfAborted();
    const knownRow = { ...request.row, [table.keyField]: request.id };
    return isCopyOf(answer, knownRow) ? answer : undefined;
  }
}
