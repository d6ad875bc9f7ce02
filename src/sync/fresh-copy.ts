/** A PUT reads its row first. If that shows a change to one of the edit's fields, the edit must be compared with it. */
import type { Tree } from "../extension.js";
import type { ServerRequest } from "./types.js";
import { isSameValue } from "./values.js";

/** For each request: the copy that its edit was compared with. */
export const comparedCopies = /* @__PURE__ */ new WeakMap<object, Tree>();

/** Stops a PUT before it is sent. `Delivery` handles it like a 412, so the user sees the message only after five rounds. */
export class RowHasChanged extends Error {
  constructor(readonly row: Tree) {
    super("Someone else keeps changing this row.");
  }
}

export function checkFreshCopy(request: ServerRequest<Tree>, row: Tree | undefined): void {
  const compared = comparedCopies.get(request);
  if (!compared || !row) return;
  const hasChanged = (field: string): boolean =>
    field in compared && !isSameValue(row[field], compared[field]);
  if (Object.keys(request.fields).some(hasChanged)) throw new RowHasChanged(row);
}
