/** What `syncStatus` needs of a `db`, beyond its public members. */
import type { Tree } from "../extension.js";
import type { Session } from "./session.js";

export type { Step } from "./history.js";
export type { Session };

/** The session behind each `db`. */
export const sessionOfDb = /* @__PURE__ */ new WeakMap<object, Session>();

/** For each entry of `db.refused`: its row as the user saw it. That row may not be loaded. */
export const baseOfRefusal = /* @__PURE__ */ new WeakMap<object, Tree | undefined>();
