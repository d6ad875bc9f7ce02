/** Lets an edit be called from wherever application code runs. */
import { type Run, RunTask, callContext, ensure, isServer, outside } from "../extension.js";
import type { Id } from "./edit.js";
import type { EditHandle } from "./types.js";

/** What a call gives if it had nothing to send. */
export function idleHandle(id: Id): EditHandle {
  return { id, outcome: Promise.resolve({ status: "done", value: undefined }), undo() {} };
}

/** The results of the calls that each handler has made. A result cannot be stored, so it has a number. */
const resultsByRun = /* @__PURE__ */ new WeakMap<Run, EditHandle[]>();

/**
 * Makes a call that edits rows. A handler's body can be invoked again, so there the call is
 * remembered, as a `task.once` value is.
 */
export function callOnce(name: string, call: () => EditHandle): EditHandle {
  if (isServer()) throw new Error(`sync: ${name} was called on a server, which only renders.`);
  if (callContext?.kind === "recipe") {
    throw new Error(`sync: ${name} was called in a recipe, which is replayed. Call it outside.`);
  }
  if (callContext?.kind !== "body") return outside(call);

  const results = ensure(resultsByRun, callContext.run, () => []);
  const remember = (): { id: Id; index: number } => {
    const result = outside(call);
    return { id: result.id, index: results.push(result) - 1 };
  };
  const { id, index } = new RunTask(callContext.run).once(remember, { key: `sync ${name}` });
  // After a reload the edit is restored by itself, and only its id is known here.
  return results[index] ?? idleHandle(id);
}
