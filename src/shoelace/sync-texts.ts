/** Every text that `syncStatus` shows. */

/** Each `row` is a row's name, as the option `name` gives it. */
export interface SyncTexts {
  /** Shows until the stored edits have been read. */
  loading: string;
  saved: string;
  ended: string;
  sending: (count: number) => string;
  /** Replaces `sending` during a long run of edits. */
  progress: (saved: number, total: number) => string;
  offline: (count: number) => string;
  retrying: (count: number) => string;
  /** Replaces `retrying` if the server does answer, with an error. */
  serverFails: (count: number) => string;
  paused: (count: number) => string;
  /** Counts the refusals and the conflicts. */
  unsaved: (count: number) => string;
  /** Counts the stored edits that another version of the application made, and that this one cannot send. */
  unsendable: (count: number) => string;

  /** These name an edit in the notice of its refusal. */
  create: (row: string) => string;
  update: (row: string, fields: string[]) => string;
  remove: (row: string) => string;
  command: (row: string, name: string) => string;
  action: (name: string) => string;
  /** Names a row that has nothing to go by but a temporary id. */
  unnamed: string;
  /** `edit` is one of the texts above, and `reason` is the error's message. */
  refused: (edit: string, reason: string) => string;
  /** For an edit that the server may have carried out. */
  unknown: (edit: string, reason: string) => string;
  /** For an edit that is still being tried. */
  failing: (edit: string, reason: string) => string;
  /** One field of a refused edit: the value that Retry will send, if any, and the server's messages. */
  refusedValue: (field: string, value: string | undefined, messages: readonly string[]) => string;
  dependants: (edits: string[]) => string;
  retry: string;
  discard: string;

  /** Stands for several notices. */
  notices: (count: number) => string;
  show: string;
  hide: string;

  conflict: (row: string) => string;
  review: string;
  /** The label of a field, and the text of its value. */
  field: (field: string) => string;
  value: (value: unknown, field: string) => string;
  /** These four are for a conflict over a removal. `seen` heads the values that the user had seen. */
  removal: string;
  seen: string;
  confirmRemoval: string;
  cancelRemoval: string;
  mine: string;
  theirs: string;
  keepMine: string;
  keepTheirs: string;

  removed: (rows: string[]) => string;
  undo: string;
  undoSkipped: (row: string, fields: string[]) => string;
}

const changes = (count: number): string => (count === 1 ? "1 change" : `${count} changes`);

function describeValue(value: unknown): string {
  if (value == null || value === "") return "(empty)";
  if (value instanceof File) return value.name;
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export const ENGLISH: SyncTexts = {
  loading: "Loading…",
  saved: "All changes saved",
  ended: "Signed out",
  sending: (count) => `Saving ${changes(count)}…`,
  progress: (saved, total) => `${saved} of ${total} saved`,
  serverFails: (count) => `The server has a problem: ${changes(count)} waiting`,
  offline: (count) => `Offline: ${changes(count)} waiting`,
  retrying: (count) => `No answer from the server: ${changes(count)} waiting`,
  paused: (count) => `Sign in again to send ${changes(count)}`,
  unsaved: (count) => `${changes(count)} ${count === 1 ? "needs" : "need"} your attention`,
  unsendable: (count) => `${changes(count)} from another version of this app cannot be sent`,

  create: (row) => `add “${row}”`,
  update: (row, fields) => `change the ${fields.join(" and ")} of “${row}”`,
  remove: (row) => `remove “${row}”`,
  command: (row, name) => `${name} “${row}”`,
  unnamed: "a new item",
  unknown: (edit, reason) =>
    `Tried to ${edit}, and it may have been saved. ${reason} Check before you retry.`,
  failing: (edit, reason) => `Still trying to ${edit}. ${reason}`,
  refusedValue: (field, value, messages) =>
    [
      value === undefined ? `${field}:` : `${field}: ${value}`,
      ...(messages.length ? [`(${messages.join(" ")})`] : []),
    ].join(" "),
  notices: (count) => `${count} notices`,
  show: "Show",
  hide: "Hide",
  action: (name) => `finish “${name}”`,
  refused: (edit, reason) => `Could not ${edit}. ${reason}`,
  dependants: (edits) => `Retry will also ${edits.join(", and ")}.`,
  retry: "Retry",
  discard: "Discard",

  conflict: (row) => `Someone else changed “${row}” too`,
  review: "Compare",
  field: (field) =>
    field
      .replace(/(?<=[a-z])[A-Z]/g, " $&")
      .replaceAll("_", " ")
      .toLowerCase(),
  value: describeValue,
  removal: "You wanted to remove it, and it has changed since you saw it.",
  seen: "You saw",
  confirmRemoval: "Remove",
  cancelRemoval: "Keep",
  mine: "Yours",
  theirs: "Theirs",
  keepMine: "Keep yours",
  keepTheirs: "Keep theirs",

  removed: (rows) => (rows.length === 1 ? `Removed “${rows[0]}”` : `Removed ${rows.length} items`),
  undo: "Undo",
  undoSkipped: (row, fields) =>
    `Not undone: someone else has changed the ${fields.join(" and ")} of “${row}”`,
};
