/** Sends an update or a removal, once it has been compared with the server's newest copy of its row. */
import { IoError, type Tree, has, now } from "../../extension.js";
import { compareVersions } from "../../query/for-sync.js";
import { mayHaveSaved } from "../ledger/ledger.js";
import {
  fieldsAlsoIn,
  fieldsNotIn,
  filterFields,
  isEmpty,
  isSameTidied,
  isSameValue,
  valueIn,
} from "../values.js";
import { applyChoice } from "./conflict-rules.js";
import { type Delivery, type Plan, checkId } from "./delivery.js";
import { CONFLICT, RowHasChanged, isGone, isOutdated, isRefusal } from "./failures.js";

/** How often the server may refuse an edit's version before the edit counts as refused. */
const MAX_ROUNDS = 5;

/** What is stored with an edit whose request has other fields than the user entered. */
interface MergeNote {
  readonly fields: Tree;
}

export class ChangeDelivery {
  /** The fields of an update, or `null` for a removal. */
  readonly #mine: Tree | null;

  constructor(private readonly delivery: Delivery) {
    const { kind, fields } = delivery.edit;
    this.#mine = kind === "update" ? fields : null;
  }

  /** Resolves to the fields that replace the edit's guess. */
  async send(): Promise<Tree | undefined> {
    const { run, table, edit, progress } = this.delivery;
    // A later edit has taken over all the fields of this one, while it was kept.
    if (this.#mine && isEmpty(this.#mine)) return undefined;
    for (const { table: other, id } of table.rowsReferredToBy(edit.fields)) checkId(other, id);
    try {
      return await this.#sendUntilCurrent();
    } catch (error) {
      if (this.delivery.breaksServer) return this.delivery.end(error);
      if (!isGone(error)) throw error;
      if (this.#mine) {
        run.on("end", () => table.rows.forget(edit.id));
        throw error;
      }
      // With `restore`, bringing the row back cannot make it twice.
      progress.wasGone = !this.#isInDoubt && !table.server.restore;
      return undefined;
    }
  }

  /** Whether an earlier request of this edit may have been carried out. */
  get #isInDoubt(): boolean {
    const { host, table, edit, run } = this.delivery;
    const state = host.ledgers.writeOf(table, edit.id, run)?.state;
    return state !== undefined && state !== "withdrawn";
  }

  /** The outer row's version says nothing of the rows inside it, so their removal always looks first. */
  get #mustRead(): boolean {
    const { server, embeds } = this.delivery.table;
    const removesNested = !this.#mine && embeds.some(({ ref }) => ref?.cascades);
    return !!server.readFirst || (removesNested && !!server.read);
  }

  get #note(): MergeNote | undefined {
    return this.delivery.host.queue.noteOf(this.delivery.run) as MergeNote | undefined;
  }

  /** Each round sends the edit. If the server has a newer version, the next round compares with that. */
  async #sendUntilCurrent(): Promise<Tree | undefined> {
    let plan = this.#requestToRepeat() ?? (await this.#plan(await this.#copyToCompare()));
    for (let round = 1; plan; round++) {
      try {
        return await this.#write(plan);
      } catch (error) {
        const theirs = await this.#newerCopyAfter(error, plan);
        if (!theirs) throw error;
        plan = await this.#plan(theirs);
        if (plan && round === MAX_ROUNDS) return this.delivery.end(error, theirs);
      }
    }
    return undefined;
  }

  /** Where the server checks versions, a repeat is the same request, so that it can get its first answer again. */
  #requestToRepeat(): Plan | undefined {
    const { host, table, edit, run, progress } = this.delivery;
    if (!table.checksVersions || this.#mustRead) return undefined;
    if (progress.hasLeft) return progress.unanswered;
    const write = host.ledgers.writeOf(table, edit.id, run);
    const isSameEdit = write?.state === "sent" && write.version !== undefined;
    if (!isSameEdit) return undefined;
    return {
      copy: { [table.versionField!]: write.version },
      fields: this.#note?.fields ?? this.#mine,
    };
  }

  /** The copy that the page has, if that can be relied on. Otherwise the row is read. */
  #copyToCompare(): Tree | Promise<Tree> {
    const { delivery } = this;
    const { host, table, edit } = delivery;
    const known = host.ledgers.copyOf(table, edit.id);
    if (this.#mustRead) return this.#read();
    if (!table.versionField) return known ?? edit.base;

    // The server checks the version, so an old copy costs only a 412. But it may show a false conflict.
    const lastVersion = host.ledgers
      .of(table, edit.id)
      .findLast(({ state }) => state === "saved")?.version;
    const isBehind = (version: unknown): boolean =>
      ["older", "different"].includes(compareVersions(table.versionOf(known), version));
    const isUsable =
      known &&
      Object.keys(this.#mine ?? table.editable(edit.base)).every((field) => has(known, field)) &&
      ![table.versionOf(edit.base), lastVersion].some(isBehind) &&
      !delivery.conflictsWith(this.#mine, known).length;
    return isUsable ? known : this.#read();
  }

  /** A read may lack fields that a list has. Those count if they are of the same version. */
  async #read(): Promise<Tree> {
    const { host, table, edit } = this.delivery;
    const known = host.ledgers.copyOf(table, edit.id);
    const row = await this.delivery.read();
    const isSameVersion = compareVersions(table.versionOf(row), table.versionOf(known)) === "same";
    return isSameVersion || !table.versionField ? { ...known, ...row } : row;
  }

  /** If the request failed because the row has changed since `copy`, returns the server's newer copy. */
  async #newerCopyAfter(error: unknown, { copy }: Plan): Promise<Tree | undefined> {
    const { table } = this.delivery;
    if (error instanceof RowHasChanged) return error.row;
    if (!isOutdated(error) || !(table.versionField || table.server.readFirst)) return undefined;
    const theirs = await this.#read();
    const stateOf = (row: Tree): unknown => (table.versionField ? table.versionOf(row) : row);
    return isSameValue(stateOf(theirs), stateOf(copy)) ? undefined : theirs;
  }

  /** Decides what to send, given the server's copy. If that is nothing, it ends the action. */
  async #plan(copy: Tree): Promise<Plan | undefined> {
    const { delivery } = this;
    const { table, edit, host } = delivery;
    const changed = delivery.conflictsWith(this.#mine, copy);
    const merged = this.#merge(changed, copy);
    const mine = this.#mine && { ...this.#mine, ...merged };
    const fields = changed.filter((field) => !has(merged, field));
    if (!fields.length) return { copy, fields: mine };

    const theirs = { ...table.confirmed(edit.id), ...copy };
    const conflict = { table: table.name, id: edit.id, fields, base: edit.base, mine, theirs };
    // An undo leaves alone what someone else has changed.
    if (edit.undoes) host.onUndoSkipped(edit, fields);
    const choice = edit.undoes ? "theirs" : await table.options.onConflict?.(conflict);
    delivery.signal.throwIfAborted();
    const chosen = choice ? applyChoice(mine, fields, choice) : undefined;
    if (chosen !== undefined) return { copy, fields: chosen && table.editable(chosen) };

    host.ledgers.forgetHeard(table, edit.id, copy);
    const message = `Someone else has changed the ${fields.join(" and ")}.`;
    const error = !choice && new IoError(CONFLICT, message, { data: { fields, theirs } });
    return delivery.end(error, copy);
  }

  /** The values to send for those of the fields in conflict that can be settled without the user. */
  #merge(changed: readonly string[], theirs: Tree): Tree {
    const { table, edit, host } = this.delivery;
    const ledger = host.ledgers.of(table, edit.id);
    const sentBefore = this.#isInDoubt ? this.#note?.fields : undefined;
    const merged: Tree = {};
    for (const [field, mine] of Object.entries(fieldsAlsoIn(this.#mine ?? {}, theirs))) {
      if (!changed.includes(field)) continue;
      if (has(sentBefore, field) && isSameTidied(sentBefore![field], theirs[field])) {
        merged[field] = theirs[field];
        continue;
      }

      const typedOver = valueIn(edit.typedOver, field);
      const isTypedOver = has(edit.typedOver, field) && mayHaveSaved(ledger, field, typedOver);
      const base = isTypedOver ? typedOver : valueIn(edit.base, field);
      const value = table.merge(field, base, mine, theirs[field]);
      // The server may have this edit already. Merging is safe then only if doing it twice changes nothing.
      const mayCountTwice =
        value !== undefined &&
        this.#isInDoubt &&
        !isSameValue(table.merge(field, base, mine, value), value);
      if (value !== undefined && !mayCountTwice) merged[field] = value;
    }
    return merged;
  }

  async #write(plan: Plan): Promise<Tree> {
    const { delivery } = this;
    const { host, edit, run, progress } = delivery;
    const { copy, fields } = plan;
    const entered = fieldsAlsoIn(edit.fields, fields ?? {});
    const own = filterFields(
      fields ?? {},
      (field, value) => has(entered, field) && value === entered[field],
    );
    const isAsEntered = [fields ?? {}, edit.fields].every((all) => isEmpty(fieldsNotIn(all, own)));
    if (!isAsEntered || this.#note) await host.queue.setNote(run, { fields });

    // After a lost answer, `copy` may have this edit's values already. Undo must go back further.
    const isSavedAlready = (field: string): boolean =>
      has(fields, field) && isSameTidied(fields![field], valueIn(copy, field));
    const replaced = this.#isInDoubt ? (progress.replaced ?? edit.base) : {};
    progress.replaced = { ...copy, ...filterFields(replaced, isSavedAlready) };
    progress.unanswered = plan;
    const sentAt = now();
    const entry = {
      entered,
      own,
      before: fieldsAlsoIn(copy, fields ?? {}),
      seen: fieldsAlsoIn(edit.base, entered),
    };
    try {
      const answer = await delivery.write(fields ? "update" : "remove", plan, edit.id, entry);
      return this.#noteSaved(plan, own, answer, sentAt);
    } catch (error) {
      if (isRefusal(error) || error instanceof RowHasChanged) progress.unanswered = undefined;
      throw error;
    }
  }

  #noteSaved({ copy, fields }: Plan, own: Tree, answer: Tree | undefined, sentAt: number): Tree {
    const { host, table, edit, run, progress } = this.delivery;
    // A field that was left to the other user must lose its guess too, even if the server says nothing.
    const news = { ...fieldsAlsoIn(copy, edit.fields), ...fields, ...answer };
    const saved = { ...copy, ...news };
    progress.saved = saved;
    // A server that has checked the version has changed nothing for anyone else, as with `updatedAt`.
    const isSideEffect = (field: string, value: unknown): boolean => {
      if (has(fields, field) || !table.isEditable(field)) return false;
      if (!has(copy, field)) return !has(edit.base, field);
      return table.checksVersions && !isSameValue(value, copy[field]);
    };
    const hasNewVersion = !table.versionField || has(answer, table.versionField);
    host.ledgers.record(table, edit.id, run, {
      state: "saved",
      own: { ...fieldsAlsoIn(saved, own), ...filterFields(answer ?? {}, isSideEffect) },
      isExact: isEmpty(fieldsNotIn(own, answer ?? {})),
      version: table.versionOf(answer),
    });
    const newest = table.checksVersions ? saved : answer;
    host.ledgers.onAnswer(table, edit.id, fields && hasNewVersion ? newest : undefined, sentAt);
    // What was heard before a merge is in the merged value.
    host.ledgers.forgetHeard(table, edit.id, fieldsNotIn(fields ?? {}, own));
    return news;
  }
}
