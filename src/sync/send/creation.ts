/** Sends a creation, and never a second time if the first request may have made the row. */
import { type Tree, now } from "../../extension.js";
import { isTransient, statusOf } from "../../network/transient.js";
import type { Id, Payload } from "../edit/edit.js";
import { hasWritten } from "../ledger/ledger.js";
import { fieldsAlsoIn, fieldsNotIn, filterFields, isSameValue } from "../values.js";
import type { Delivery } from "./delivery.js";
import {
  PartlySaved,
  isGone,
  isRefusal,
  isUnknown,
  mayBeWorking,
  unknownOutcome,
} from "./failures.js";
import { type Sighting, findGainedRow, hasFields, lookBefore } from "./sighting.js";

/** What is stored with a creation whose request may have left. */
export interface CreationNote {
  /** The fields that were sent. The user may have corrected the edit since. */
  readonly fields: Tree;
  /** With `readFirst`: what the list had before. */
  readonly sighting?: Sighting;
  /** Set if the server may still be working on the request. */
  readonly mayBeWorking?: boolean;
  /** Why there is no row to show, although the server has accepted the request. */
  readonly accepted?: string;
  /** Set once the user has been told that the row may have been saved. Their Retry then sends it again. */
  readonly isReported?: boolean;
}

const NO_ROW =
  "The server has accepted it, but its answer has no id, and no Location that this page may read.";
const CANNOT_TELL = "No answer came, and the list does not show whether it was saved.";

export class CreationDelivery {
  readonly #givenKey: Id | undefined;
  /** Set if a row with the given key is there, with other fields than were sent. */
  #isKeyTaken = false;

  constructor(private readonly delivery: Delivery) {
    this.#givenKey = (delivery.run.payload as Payload).id;
  }

  async send(): Promise<Tree | undefined> {
    const { delivery } = this;
    const { session, table, edit } = delivery;
    const isInDoubt = hasWritten(session.ledgers.of(table, delivery.ledgerId));
    const note = this.#note;
    if (note || isInDoubt) {
      const found = await this.#look(note ?? { fields: edit.fields });
      if (typeof found === "object") return this.#noteFound(found, note?.fields ?? edit.fields);
      const isSafe = found === "absent" && !note?.mayBeWorking;
      if (note?.accepted || !(isSafe || note?.isReported)) return this.#giveUp(note?.accepted);
      if (delivery.breaksServer) return this.#refuse();
    }
    return this.#create();
  }

  get #note(): CreationNote | undefined {
    return this.delivery.session.queue.noteOf(this.delivery.run) as CreationNote | undefined;
  }

  #setNote(note: CreationNote | undefined): Promise<void> {
    return this.delivery.session.queue.setNote(this.delivery.run, note);
  }

  /** Whether it is the list that has to tell what has become of a request. */
  get #goesByList(): boolean {
    const { server } = this.delivery.table;
    return !!server.readFirst && !server.find && this.#givenKey === undefined;
  }

  async #create(): Promise<Tree | undefined> {
    const { delivery } = this;
    const { fields } = delivery.edit;
    const sighting = this.#goesByList ? await lookBefore(delivery) : undefined;
    if (this.#goesByList) await this.#setNote({ fields, sighting });

    let answer: Tree | undefined;
    try {
      answer = await delivery.write("create", { copy: {}, fields }, { isCreation: true });
    } catch (error) {
      return this.#onFailure(error, { fields, sighting });
    }
    const saved = { ...fields, ...answer };
    if (saved[delivery.table.keyField] != null) return this.#noteSaved(saved, saved);
    return this.#onAccepted({ fields, sighting, accepted: NO_ROW });
  }

  async #onFailure(error: unknown, note: CreationNote): Promise<Tree | undefined> {
    const { delivery } = this;
    if (error instanceof PartlySaved) {
      delivery.progress.unsaved = error.unsaved;
      return this.#noteSaved(error.row, error.row);
    }
    // These come with a status of success: a 202, or a body that is not JSON.
    if (isUnknown(error) || error instanceof SyntaxError) {
      return this.#onAccepted({ ...note, accepted: (error as Error).message });
    }
    if (this.#isKeyTaken && (statusOf(error) === 500 || !isTransient(error))) return this.#giveUp();
    if (this.#goesByList && !delivery.run.outcome) {
      const mayHaveLeft = !isRefusal(error) || statusOf(error) === 503;
      await this.#setNote(mayHaveLeft ? { ...note, mayBeWorking: mayBeWorking(error) } : undefined);
    }
    if (!delivery.breaksServer) throw error;
    delivery.progress.lastError = error;
    return this.send();
  }

  async #onAccepted(note: CreationNote): Promise<Tree | undefined> {
    await this.#setNote(note);
    return this.send();
  }

  /** Looks for the row that an earlier request may have made. */
  async #look({ fields, sighting }: CreationNote): Promise<Tree | "absent" | "unknown"> {
    const { delivery } = this;
    const { server } = delivery.table;
    if (server.find) return (await delivery.call("find", { copy: {}, fields })) ?? "absent";
    if (this.#goesByList) return sighting ? findGainedRow(delivery, sighting, fields) : "unknown";
    if (this.#givenKey === undefined || !server.read) return "absent";
    try {
      const row = await delivery.read();
      this.#isKeyTaken = !hasFields(row, fields);
      return this.#isKeyTaken ? "absent" : row;
    } catch (error) {
      // A server that allows no read can still answer a repeat.
      if (isGone(error) || (isRefusal(error) && !isTransient(error) && statusOf(error) !== 401))
        return "absent";
      throw error;
    }
  }

  async #giveUp(message = CANNOT_TELL): Promise<undefined> {
    const { fields } = this.delivery.edit;
    await this.#setNote({ fields, ...this.#note, isReported: true });
    return this.delivery.end(unknownOutcome(message));
  }

  async #refuse(): Promise<undefined> {
    await this.#setNote(undefined);
    return this.delivery.end(this.delivery.progress.lastError);
  }

  /** A colleague may have edited a row that was found. So what the user has set is their own only as they sent it. */
  #noteFound(row: Tree, sent: Tree): Tree {
    const { session, table, edit, progress } = this.delivery;
    const waiting = table.runsOn(edit.id).map((run) => session.editOf(run)?.fields);
    const setByUser = Object.assign({}, ...waiting);
    progress.unsaved = filterFields(
      edit.fields,
      (field, value) => !isSameValue(value, sent[field]),
    );
    const isAsSent = (field: string, value: unknown): boolean =>
      field in sent && hasFields({ [field]: value }, { [field]: sent[field] });
    const own = { ...fieldsNotIn(row, setByUser), ...filterFields(row, isAsSent) };
    return this.#noteSaved({ ...sent, ...row }, own);
  }

  #noteSaved(answer: Tree, own: Tree): Tree {
    const { session, table, edit, run, progress } = this.delivery;
    const { keyField } = table;
    // An id from a `Location` is a text.
    const isNumberAsText =
      table.options.idType === Number && /^\d{1,15}$/.test(String(answer[keyField]));
    const id = isNumberAsText ? Number(answer[keyField]) : answer[keyField];
    const saved = { ...answer, [keyField]: id };
    progress.saved = saved;
    session.ledgers.forget(table, this.delivery.ledgerId);
    // The server may have given the id of a removed row to this one.
    session.ledgers.forget(table, id);
    session.ledgers.record(table, id, run, {
      state: "saved",
      isCreation: true,
      own: table.editable(own),
      version: table.versionOf(saved),
      entered: table.editable(fieldsAlsoIn(edit.fields, own)),
    });
    for (const either of [edit.id, id]) session.ledgers.onAnswer(table, either, saved, now());
    return saved;
  }
}

/** Brings a removed row back with its old id. */
export async function sendRestoration(delivery: Delivery): Promise<Tree> {
  const { session, table, edit, progress } = delivery;
  const { id, fields: row } = edit;
  // A removal that met a 404 checked no version, so the row may come back with a colleague's changes.
  const isAsLastSeen =
    session.ledgers.of(table, id).findLast(({ uuid }) => uuid === edit.undoes)?.state === "saved";
  const answer = await delivery.write("restore", { copy: row, fields: table.editable(row) }, {});
  const saved = { ...row, ...answer };
  const own = filterFields(table.editable(saved), (field) => isAsLastSeen || table.isStamp(field));
  progress.saved = saved;
  delivery.record({ state: "saved", own, version: table.versionOf(answer) });
  session.ledgers.onAnswer(table, id, answer, now());
  return saved;
}
