/** Lets an edit be called from wherever application code runs. */
import {
  DEV,
  type Run,
  RunTask,
  callContext,
  createUuid,
  ensure,
  isServer,
  outside,
  warn,
} from "../extension.js";
import type { Id } from "./edit.js";
import type { EditHandle } from "./types.js";
import { isSameValue } from "./values.js";

/** What a call gives if it had nothing to send. */
export function idleHandle(id: Id): EditHandle {
  return { id, outcome: Promise.resolve({ status: "done", value: undefined }), undo() {} };
}

/** One call of `db`, as it is recognised when its handler is invoked again. */
export interface Call {
  /** How errors name the call, such as `issues.update`. */
  readonly name: string;
  /** The fields that an update sets. Two updates that set different fields are never mistaken for each other. */
  readonly fieldNames?: readonly string[];
  /** The id and the fields that were passed. */
  readonly input?: unknown;
}

interface MadeCall {
  readonly input: unknown;
  readonly handle: EditHandle;
}

/** The calls that each handler has made. A handle cannot be stored, so each call has a uuid that can. */
const callsByRun = /* @__PURE__ */ new WeakMap<Run, Map<string, MadeCall>>();

/**
 * Makes a call that edits rows. A handler's body can be invoked again, so there the call is
 * remembered, as a `task.once` value is.
 */
export function callOnce(
  { name, fieldNames = [], input }: Call,
  edit: () => EditHandle,
): EditHandle {
  if (isServer()) throw new Error(`sync: ${name} was called on a server, which only renders.`);
  if (callContext?.kind === "recipe") {
    throw new Error(`sync: ${name} was called in a recipe, which is replayed. Call it outside.`);
  }
  if (callContext?.kind !== "body") return outside(edit);

  const { run } = callContext;
  const calls = ensure(callsByRun, run, () => new Map<string, MadeCall>());
  const remember = (): { id: Id; uuid: string } => {
    const handle = outside(edit);
    const uuid = createUuid();
    calls.set(uuid, { input, handle });
    return { id: handle.id, uuid };
  };
  const key = `sync ${name} ${fieldNames.toSorted().join()}`;
  const { id, uuid } = new RunTask(run).once(remember, { key });
  const made = calls.get(uuid);
  // After a reload the edit is restored by itself, and only its id is known here.
  if (!made) return idleHandle(id);
  if (DEV && made.input !== input && !isSameValue(made.input, input)) {
    warn(
      "edit-changed",
      `${run.title} was invoked again, and called ${name} with other arguments. Only the first call counts. Wait for effects with yield*.`,
    );
  }
  return made.handle;
}
