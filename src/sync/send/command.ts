/** Sends a command: on the row that the user saw, and never a second time unless the user says so. */
import { IoError, type Tree, has, now } from "../../extension.js";
import { isTransient, statusOf } from "../../network/transient.js";
import { fieldsAlsoIn, filterFields, isSameValue } from "../values.js";
import type { Delivery } from "./delivery.js";
import { BLOCKED, changedByOthers, isGone, isRefusal, unknownOutcome } from "./failures.js";

const NO_ANSWER = "No answer came, so it may or may not have been done.";

export async function sendCommand(delivery: Delivery): Promise<Tree | undefined> {
  const { session, table, edit, run } = delivery;
  // The note is stored before the request leaves, and stays unless the server refuses it.
  if (session.queue.noteOf(run)) return delivery.end(unknownOutcome(NO_ANSWER));
  const kept = session.newest.within(table, edit.id);
  if (kept.some((one) => one.edit.kind !== "command")) {
    return delivery.end(new IoError(BLOCKED, "An earlier change to it has not been saved."));
  }

  const copy = await readRow(delivery);
  const fields = delivery.conflictsWith(copy);
  if (fields.length) return delivery.end(changedByOthers(BLOCKED, fields, copy), copy);

  await session.queue.setNote(run, { hasLeft: true });
  const sentAt = now();
  let answer: Tree | undefined;
  try {
    const entry = { own: edit.fields, before: fieldsAlsoIn(copy, edit.fields) };
    answer = await delivery.write("command", { copy, fields: null }, entry);
  } catch (error) {
    const mayBeDone = statusOf(error)
      ? !isRefusal(error)
      : isTransient(error) || error instanceof SyntaxError;
    if (mayBeDone) return delivery.end(unknownOutcome(NO_ANSWER, error));
    if (!run.outcome) await session.queue.setNote(run, undefined);
    throw error;
  }

  // Where the server checks versions, all that has changed since the read is the command's doing.
  // Elsewhere a colleague may have written in between, so only the declared fields count.
  const isOwn = (field: string, value: unknown): boolean =>
    has(edit.fields, field) || (table.checksVersions && !isSameValue(value, copy[field]));
  const own = table.editable(filterFields({ ...edit.fields, ...answer }, isOwn));
  delivery.record({ state: "saved", own, version: table.versionOf(answer) });
  session.ledgers.onAnswer(table, edit.id, answer, sentAt);
  return answer;
}

/** The read also shows that the server can be reached, so that the command does not leave in vain. */
async function readRow(delivery: Delivery): Promise<Tree> {
  const { session, table, edit, run } = delivery;
  if (!table.server.read) {
    if (globalThis.navigator?.onLine === false) throw new DOMException("Offline.", "NetworkError");
    return session.ledgers.copyOf(table, edit.id) ?? edit.base;
  }
  try {
    return await delivery.read();
  } catch (error) {
    if (isGone(error)) run.on("end", () => table.rows.forget(edit.id));
    throw error;
  }
}
