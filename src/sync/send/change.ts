/** Sends an update or a removal, once it has been compared with the server's newest copy of its row. */
import { type Tree, has, now } from "../../extension.js";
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
import { copyToCompare, mustRead, readCopy } from "./copy-to-compare.js";
import type { Delivery, Plan } from "./delivery.js";
import {
  CONFLICT,
  RowHasChanged,
  changedByOthers,
  isGone,
  isOutdated,
  isRefusal,
} from "./failures.js";
import { mergeChanges } from "./merging.js";

/** How often the server may refuse an edit's version before the edit counts as refused. */
const MAX_ROUNDS = 5;

/** What is stored with an edit whose request has other fields than the user entered. */
interface MergeNote {
  readonly fields: Tree;
}

export class ChangeDelivery {
  constructor(private readonly delivery: Delivery) {}

  /** Resolves to the fields that replace the edit's guess. */
  async send(): Promise<Tree | undefined> {
    const { run, table, edit, progress, mine } = this.delivery;
    // A later edit has taken over all the fields of this one, while it was kept.
    if (mine && isEmpty(mine)) return undefined;
    try {
      return await this.#sendUntilCurrent();
    } catch (error) {
      if (this.delivery.breaksServer) return this.delivery.end(error);
      if (!isGone(error)) throw error;
      if (mine) {
        run.on("end", () => table.rows.forget(edit.id));
        throw error;
      }
      // With `restore`, bringing the row back cannot make it twice.
      progress.wasGone = !this.delivery.isInDoubt && !table.server.restore;
      return undefined;
    }
  }

  get #note(): MergeNote | undefined {
    return this.delivery.session.queue.noteOf(this.delivery.run) as MergeNote | undefined;
  }

  /** Each round sends the edit. If the server has a newer version, the next round compares with that. */
  async #sendUntilCurrent(): Promise<Tree | undefined> {
    let plan = this.#requestToRepeat() ?? (await this.#plan(await copyToCompare(this.delivery)));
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
    const { session, table, edit, run, progress } = this.delivery;
    if (!table.checksVersions || mustRead(this.delivery)) return undefined;
    if (progress.hasLeft) return progress.unanswered;
    const write = session.ledgers.writeOf(table, edit.id, run);
    const isSameEdit = write?.state === "sent" && write.version !== undefined;
    if (!isSameEdit) return undefined;
    return {
      copy: { [table.versionField!]: write.version },
      fields: this.#note?.fields ?? this.delivery.mine,
    };
  }

  /** If the request failed because the row has changed since `copy`, returns the server's newer copy. */
  async #newerCopyAfter(error: unknown, { copy }: Plan): Promise<Tree | undefined> {
    const { table } = this.delivery;
    if (error instanceof RowHasChanged) return error.row;
    if (!isOutdated(error) || !(table.versionField || table.server.readFirst)) return undefined;
    const theirs = await readCopy(this.delivery);
    const stateOf = (row: Tree): unknown => (table.versionField ? table.versionOf(row) : row);
    return isSameValue(stateOf(theirs), stateOf(copy)) ? undefined : theirs;
  }

  /** Decides what to send, given the server's copy. If that is nothing, it ends the action. */
  async #plan(copy: Tree): Promise<Plan | undefined> {
    const { delivery } = this;
    const { table, edit, session } = delivery;
    const changed = delivery.conflictsWith(copy);
    const merged = delivery.mine ? mergeChanges(delivery, changed, copy, this.#note?.fields) : {};
    const mine = delivery.mine && { ...delivery.mine, ...merged };
    const fields = changed.filter((field) => !has(merged, field));
    if (!fields.length) return { copy, fields: mine };

    const theirs = { ...table.confirmed(edit.id), ...copy };
    const conflict = { table: table.name, id: edit.id, fields, base: edit.base, mine, theirs };
    // An undo leaves alone what someone else has changed.
    if (edit.undoes) session.edits.onUndoSkipped(edit, fields);
    const choice = edit.undoes ? "theirs" : await table.options.onConflict?.(conflict);
    delivery.signal.throwIfAborted();
    const chosen = choice ? applyChoice(mine, fields, choice) : undefined;
    if (chosen !== undefined) return { copy, fields: chosen && table.editable(chosen) };

    session.ledgers.forgetHeard(table, edit.id, copy);
    const error = !choice && changedByOthers(CONFLICT, fields, theirs);
    return delivery.end(error, copy);
  }

  async #write(plan: Plan): Promise<Tree> {
    const { delivery } = this;
    const { session, edit, run, progress } = delivery;
    const { copy, fields } = plan;
    const sent = fields ?? {};
    const entered = fieldsAlsoIn(edit.fields, sent);
    const own = filterFields(entered, (field, value) => value === sent[field]);
    const hasOtherValues = !isEmpty(fieldsNotIn(sent, own));
    const leavesFieldsOut = !isEmpty(fieldsNotIn(edit.fields, own));
    if (hasOtherValues || leavesFieldsOut || this.#note)
      await session.queue.setNote(run, { fields });

    // After a lost answer, `copy` may have this edit's values already. Undo must go back further.
    const isSavedAlready = (field: string): boolean =>
      has(sent, field) && isSameTidied(sent[field], valueIn(copy, field));
    const replaced = this.delivery.isInDoubt ? (progress.replaced ?? edit.base) : {};
    progress.replaced = { ...copy, ...filterFields(replaced, isSavedAlready) };
    progress.unanswered = plan;
    const sentAt = now();
    const entry = {
      entered,
      own,
      before: fieldsAlsoIn(copy, sent),
      seen: fieldsAlsoIn(edit.base, entered),
    };
    try {
      const answer = await delivery.write(fields ? "update" : "remove", plan, entry);
      return this.#noteSaved(plan, own, answer, sentAt);
    } catch (error) {
      if (isRefusal(error) || error instanceof RowHasChanged) progress.unanswered = undefined;
      throw error;
    }
  }

  #noteSaved({ copy, fields }: Plan, own: Tree, answer: Tree | undefined, sentAt: number): Tree {
    const { session, table, edit, progress } = this.delivery;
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
    this.delivery.record({
      state: "saved",
      own: { ...fieldsAlsoIn(saved, own), ...filterFields(answer ?? {}, isSideEffect) },
      isExact: isEmpty(fieldsNotIn(own, answer ?? {})),
      version: table.versionOf(answer),
    });
    const newest = table.checksVersions ? saved : answer;
    session.ledgers.onAnswer(table, edit.id, fields && hasNewVersion ? newest : undefined, sentAt);
    session.ledgers.forgetHeard(table, edit.id, fieldsAlsoIn(copy, fields ?? {}));
    return news;
  }
}
