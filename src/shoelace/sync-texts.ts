/** Every text that `syncStatus` shows. */

/** Each `row` is a row's name, as the option `name` gives it. */
export interface SyncTexts {
  /** Shows until the stored edits have been read. */
  loading: string;
  saved: string;
  ended: string;
  sending: (count: number) => string;
  offline: (count: number) => string;
  retrying: (count: number) => string;
  paused: (count: number) => string;
  /** Counts the refusals and the conflicts. */
  unsaved: (count: number) => string;
  /** Counts the stored edits that another version of the application made, and that this one cannot send. */
  unsendable: (count: number) => string;

  /** These name an edit in the notice of its refusal. */
  create: (row: string) => string;
  update: (row: string, fields: string[]) => string;
  remove: (row: string) => string;
  action: (name: string) => string;
  /** `edit` is one of the four texts above, and `reason` is the error's message. */
  refused: (edit: string, reason: string) => string;
  dependants: (edits: string[]) => string;
  retry: string;
  discard: string;

  conflict: (row: string) => string;
  review: string;
  /** The label of a field, and the text of its value. */
  field: (field: string) => string;
  value: (value: unknown, field: string) => string;
  /** Stands for the user's own value, if their edit is a removal. */
  removal: string;
  mine: string;
  theirs: string;
  keepMine: string;
  keepTheirs: string;

  removed: (rows: string[]) => string;
  undo: string;
}

const changes = (count: number): string => (count === 1 ? "1 change" : `${count} changes`);

function describeValue(value: unknown): string {
  if (value == null || value === "") return "(empty)";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export const ENGLISH: SyncTexts = {
  loading: "Loading…",
  saved: "All changes saved",
  ended: "Signed out",
  sending: (count) => `Saving ${changes(count)}…`,
  offline: (count) => `Offline: ${changes(count)} waiting`,
  retrying: (count) => `No answer from the server: ${changes(count)} waiting`,
  paused: (count) => `Sign in again to send ${changes(count)}`,
  unsaved: (count) => `${changes(count)} ${count === 1 ? "needs" : "need"} your attention`,
  unsendable: (count) => `${changes(count)} from another version of this app cannot be sent`,

  create: (row) => `add “${row}”`,
  update: (row, fields) => `change the ${fields.join(" and ")} of “${row}”`,
  remove: (row) => `remove “${row}”`,
  action: (name) => `finish “${name}”`,
  refused: (edit, reason) => `Could not ${edit}. ${reason}`,
  dependants: (edits) => `Retry will also ${edits.join(", and ")}.`,
  retry: "Retry",
  discard: "Discard",

  conflict: (row) => `Someone else changed “${row}” too`,
  review: "Compare",
  field: (field) => field.replace(/(?<=[a-z])[A-Z]/g, " $&").toLowerCase(),
  value: describeValue,
  removal: "(removed)",
  mine: "Yours",
  theirs: "Theirs",
  keepMine: "Keep yours",
  keepTheirs: "Keep theirs",

  removed: (rows) => (rows.length === 1 ? `Removed “${rows[0]}”` : `Removed ${rows.length} items`),
  undo: "Undo",
};
