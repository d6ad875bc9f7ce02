/**
 * A row's ledger: what this user has written to it. It answers "who wrote this value?", which is why
 * the user's edits never conflict with each other. Everything here is pure.
 *
 * Say the status is "todo". The user saves "doing", and then "review":
 *
 *   { state: "saved", before: { status: "todo" },  own: { status: "doing" } }
 *   { state: "saved", before: { status: "doing" }, own: { status: "review" } }
 *
 * A push of "doing" may be a late echo of the first save, so both values are the user's own. But a
 * load that began after the second save and has "doing" shows that a colleague has gone back. The
 * field then leaves `own` in both writes, and a waiting edit of the status is in conflict.
 */
import { type Tree, has } from "../../extension.js";
import { compareVersions } from "../../query/for-sync.js";
import { fieldsNotIn, filterFields, isSameTidied, isSameValue, valueIn } from "../values.js";
import { digestOf, isDigest } from "./digest.js";

/**
 * - `sent`: a request has left, and the action is still in flight.
 * - `saved`: the server has accepted it.
 * - `unanswered`: the action has ended, and the server may or may not have saved it.
 * - `withdrawn`: it was refused, or was taken back before it left.
 */
export type WriteState = "sent" | "saved" | "unanswered" | "withdrawn";

export interface Write {
  /** The uuid of its action. */
  readonly uuid: string;
  readonly state: WriteState;
  /** When it reached that state. */
  readonly at: number;
  /** Goes up with each change, so that of two tabs' copies the newer wins. */
  readonly revision: number;
  /** The values that the user entered. */
  readonly entered: Tree;
  /** The server's values that it replaces. */
  readonly before: Tree;
  /** The values that the server has from this write. One that was merged with a colleague's is not here. */
  readonly own: Tree;
  /** Whether `own` is from the server's answer. Otherwise the server may have tidied those values. */
  readonly isExact?: boolean;
  /** The version that it was sent against, or once it is saved, the version that it made. */
  readonly version?: unknown;
  readonly isCreation?: boolean;
  /** What the user saw in the entered fields. It is not stored. */
  readonly seen?: Tree;
}

export type WriteChange = Partial<Write> & Pick<Write, "state">;

/** Oldest first. */
export type Ledger = readonly Write[];

/** A copy of the row from the server. */
export interface News {
  readonly copy: Tree;
  readonly version: unknown;
  /** When it was asked for. A push has no such time, and may be of any age. */
  readonly requestedAt?: number;
}

/** What a refusal changes in a write. */
export const REFUSED: WriteChange = { state: "withdrawn", own: {} };

/** With no versions, a late push of an earlier save can be recognised only by its value. */
const MAX_WRITES = 10;
/** While the user types, each keystroke withdraws a value. */
const MAX_WITHDRAWN = 100;

function holds(
  fields: Tree,
  field: string,
  value: unknown,
  { isExact }: Partial<Write> = {},
): boolean {
  if (!has(fields, field)) return false;
  const noted = fields[field];
  if (isDigest(noted)) return noted.$digest === digestOf(value);
  return isExact ? isSameValue(noted, value) : isSameTidied(noted, value);
}

/** Whether the server may have this value from the user, and has not been seen to move on since. */
export function isOwn(ledger: Ledger, field: string, value: unknown): boolean {
  // Another tab has the value as it was entered, until it hears how the server has tidied it.
  const isAsEntered = (write: Write): boolean =>
    has(write.own, field) && holds(write.entered, field, value, write);
  return ledger.some((write) => holds(write.own, field, value, write) || isAsEntered(write));
}

export const mayBeSaved = (write: Write | undefined): boolean =>
  !!write && write.state !== "withdrawn";

export const hasWritten = (ledger: Ledger): boolean => ledger.some(mayBeSaved);

export const hasCreated = (ledger: Ledger): boolean => ledger.some(({ isCreation }) => isCreation);

/** Whether a request with this entered value may have been saved, as it was or merged. */
export function mayHaveSaved(ledger: Ledger, field: string, value: unknown): boolean {
  return ledger.some((write) => mayBeSaved(write) && holds(write.entered, field, value));
}

/** The newest write that the user made over this very value, and that may have been saved. */
export function lastWriteOver(ledger: Ledger, field: string, seen: unknown): Write | undefined {
  const last = ledger.findLast((write) => mayBeSaved(write) && has(write.entered, field));
  return has(last?.seen, field) && isSameValue(last!.seen![field], seen) ? last : undefined;
}

/** Whether a field's value in some news may be from before one of the user's writes, or from that write. */
export function isEcho(ledger: Ledger, field: string, news: News): boolean {
  const { copy, version, requestedAt = -Infinity } = news;
  const saved = ledger.filter(({ state }) => state === "saved");
  const orders = saved.map((write) => compareVersions(version, write.version));
  if (orders.some((order) => order === "older" || order === "same")) return true;
  if (orders.at(-1) === "newer") return false;
  return ledger.some((write) => {
    const mayBeNewer = write.state === "sent" || write.at > requestedAt;
    const value = copy[field];
    return (
      mayBeNewer && (holds(write.own, field, value, write) || holds(write.before, field, value))
    );
  });
}

/** Takes out of `own` each field in which the news shows that the server has moved on. */
export function withNews(ledger: Ledger, news: News): Ledger {
  let writes = ledger;
  for (const [field, value] of Object.entries(news.copy)) {
    const ended = writes.filter(({ state, own }) => state !== "sent" && has(own, field));
    if (!ended.length || isEcho(ledger, field, news)) continue;
    // The server has the value of the last save, or of a later write that got no answer.
    const lastSave = ended.findLastIndex(({ state }) => state === "saved");
    const match = ended.findLastIndex((write) => holds(write.own, field, value, write));
    const passed = ended
      .slice(match < lastSave ? 0 : match + 1)
      .filter(({ at }) => at < (news.requestedAt ?? Infinity));
    if (!passed.length) continue;
    writes = writes.map((write) => {
      if (!passed.includes(write)) return write;
      const own = fieldsNotIn(write.own, { [field]: value });
      return { ...write, own, revision: write.revision + 1 };
    });
  }
  return writes;
}

/** Adds writes, each in place of an earlier revision of itself, and leaves out those that no longer matter. */
export function withWrites(ledger: Ledger, added: Ledger): Ledger {
  const byUuid = new Map(ledger.map((write) => [write.uuid, write]));
  for (const write of added) {
    if (write.revision > (byUuid.get(write.uuid)?.revision ?? -1)) byUuid.set(write.uuid, write);
  }

  const kept: Write[] = [];
  const covered = new Set<string>();
  let withdrawnCount = 0;
  for (const write of [...byUuid.values()].sort((a, b) => b.at - a.at)) {
    const fields = Object.keys(write.own);
    const isNeeded =
      write.state === "withdrawn"
        ? withdrawnCount < MAX_WITHDRAWN
        : kept.length - withdrawnCount < MAX_WRITES || fields.some((field) => !covered.has(field));
    if (!isNeeded) continue;
    kept.push(write);
    if (write.state === "withdrawn") withdrawnCount++;
    if (write.state === "saved") for (const field of fields) covered.add(field);
  }
  return kept.reverse();
}

/**
 * A form's base may have a value that the user entered and that was never saved. Say the user
 * renames "a" to "b", opens a form, and the rename is refused. The server's "a" would look like a
 * colleague's change to that form. So while "a" is on screen again, the "b" in its base becomes "a".
 */
export function baseWithoutWithdrawn(ledger: Ledger, base: Tree, shown: Tree): Tree {
  let beneath: Tree = {};
  for (const { state, entered, seen = {} } of ledger) {
    const isBack = (field: string, value: unknown): boolean =>
      has(base, field) &&
      isSameValue(base[field], entered[field]) &&
      isSameValue(value, valueIn(shown, field));
    if (state === "saved") beneath = fieldsNotIn(beneath, entered);
    else if (state !== "sent") beneath = { ...beneath, ...filterFields(seen, isBack) };
  }
  return { ...base, ...beneath };
}
