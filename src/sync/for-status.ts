/** What `syncStatus` needs of a `db`, beyond its public members. */
import type { Session } from "./session.js";

export type { Edit } from "./edit/edit.js";
export { editOfSummary } from "./kept/summary.js";
export type { Step } from "./undo/history.js";
export type { Session };

/** The session behind each `db`. */
export const sessionOfDb = /* @__PURE__ */ new WeakMap<object, Session>();
