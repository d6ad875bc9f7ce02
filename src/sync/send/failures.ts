/** What a failed request says about what the server has done. */
import { IoError, type Tree, isObject } from "../../extension.js";
import { bodyOf, isTransient, statusOf } from "../../network/transient.js";

/** The `type` of the errors with which Marea itself refuses an edit. */
export const CONFLICT = "conflict";
export const UNKNOWN = "unknown";
export const BLOCKED = "blocked";

/** Whether the server has answered that it did not carry the request out. */
export function isRefusal(error: unknown): boolean {
  const status = statusOf(error);
  // The status 200 is a page that came from a proxy, in place of the server's answer.
  const isFromProxy = error instanceof IoError && error.response?.status === 200;
  return isFromProxy || status === 503 || (status !== undefined && status < 500);
}

/** Only the API's own 404 means that a row is gone. A proxy's comes as a page. */
export function isGone(error: unknown): boolean {
  const body = bodyOf(error);
  const isPage =
    (isObject(error) && error.isPage) || (typeof body === "string" && /^\s*</.test(body));
  return [404, 410].includes(statusOf(error)!) && !isPage;
}

export function isOutdated(error: unknown): boolean {
  return [409, 412].includes(statusOf(error)!) && !isTransient(error);
}

/** Whether the server may still be working on the request. */
export function mayBeWorking(error: unknown): boolean {
  const isTimeout = isObject(error) && error.name === "TimeoutError";
  return isTimeout || ([502, 504].includes(statusOf(error)!) && !isRefusal(error));
}

export function changedByOthers(type: string, fields: string[], theirs: Tree): IoError {
  const message = `Someone else has changed the ${fields.join(" and ")}.`;
  return new IoError(type, message, { data: { fields, theirs } });
}

export const unknownOutcome = (message: string, cause?: unknown): IoError =>
  new IoError(UNKNOWN, message, { cause });

export const isUnknown = (error: unknown): boolean => isObject(error) && error.type === UNKNOWN;

/** Stops a PUT before it is sent, since its own read shows a change. It is handled like a 412. */
export class RowHasChanged extends Error {
  constructor(readonly row: Tree) {
    super("Someone else keeps changing this row.");
  }
}

/** A creation has made its row, and the second request that it needed has failed. */
export class PartlySaved extends Error {
  constructor(
    readonly row: Tree,
    readonly unsaved: Tree,
    cause: unknown,
  ) {
    super(`The row was created without its ${Object.keys(unsaved).join(" and ")}.`, { cause });
  }
}
