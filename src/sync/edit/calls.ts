/**
 * Lets an edit be called from wherever application code runs. A handler can be invoked again, so
 * its calls are remembered, and none of its edits is made twice.
 *
 * Calls that look alike are matched in order. A dry run goes over code that has run already, so it
 * makes no edit at all. Say a handler copies each row of a list. In a dry run the list has the
 * copies too, and copying those would lead to one dry run after another.
 */
import {
  DEV,
  type Run,
  RunTask,
  callContext,
  ensure,
  inDryRun,
  isServer,
  outside,
  warn,
} from "../../extension.js";
import { borrowId } from "../../ids/index.js";
import type { Id } from "./edit.js";
import type { EditHandle } from "../types.js";
import { isSameValue } from "../values.js";

/** What a call gives if it had nothing to send. */
export function idleHandle(id: Id): EditHandle {
  return { id, outcome: Promise.resolve({ status: "done", value: undefined }), undo() {} };
}

/** One call of `db`, as it is recognised when its handler is invoked again. */
export interface Call {
  /** How errors name the call, such as `issues.update`. */
  readonly name: string;
  /** The fields that an update sets. Updates that set different fields never look alike. */
  readonly fieldNames?: readonly string[];
  /** The id and the fields that were passed. */
  readonly input?: unknown;
}

interface MadeCall {
  readonly input: unknown;
  readonly handle: EditHandle;
}

/** The calls of one handler that look alike. */
class AlikeCalls {
  readonly #made: MadeCall[] = [];
  /** How many of these calls the handler has reached in this invocation. A dry run has its own count. */
  #reached = 0;
  #dryRun = { invocation: 0, reached: 0 };

  constructor(
    private readonly run: Run,
    private readonly key: string,
  ) {
    run.on("invoke", () => {
      if (inDryRun !== run) this.#reached = 0;
    });
  }

  /** Returns the handler's next call of this kind, and makes it if it is new. */
  next(input: unknown, edit: () => EditHandle): MadeCall | undefined {
    if (inDryRun === this.run) return this.#nextInDryRun();
    const index = this.#reached;
    this.#made[index] ??= { input, handle: this.#make(index, edit) };
    this.#reached++;
    return this.#made[index];
  }

  #nextInDryRun(): MadeCall | undefined {
    const { invocation } = this.run.memo;
    if (this.#dryRun.invocation !== invocation) this.#dryRun = { invocation, reached: 0 };
    const made = this.#made[this.#dryRun.reached];
    this.#dryRun.reached++;
    return made;
  }

  /**
   * Makes the edit through `task.once`, whose values an outbox stores. So a handler that is restored
   * after a reload gets the stored id and makes no second edit. The edit has a record of its own.
   */
  #make(index: number, edit: () => EditHandle): EditHandle {
    let handle: EditHandle | undefined;
    const makeEdit = (): Id => {
      handle = outside(edit);
      return handle.id;
    };
    const id = new RunTask(this.run).once(makeEdit, { key: `${this.key} ${index}` });
    borrowId(this.run, id);
    return handle ?? idleHandle(id);
  }
}

const callsByRun = /* @__PURE__ */ new WeakMap<Run, Map<string, AlikeCalls>>();

function callInHandler(run: Run, call: Call, edit: () => EditHandle): EditHandle {
  const { name, fieldNames = [], input } = call;
  const key = `sync ${name} ${fieldNames.toSorted().join()}`;
  const callsByKey = ensure(callsByRun, run, () => new Map<string, AlikeCalls>());
  const made = ensure(callsByKey, key, () => new AlikeCalls(run, key)).next(input, edit);
  if (DEV && !(made && isSameValue(made.input, input))) {
    warn(
      "edit-changed",
      `${run.title} was invoked again, and called ${name} with other arguments. That call made no edit.`,
    );
  }
  return made?.handle ?? idleHandle("");
}

/** Makes a call that edits rows, unless a handler has made it already. */
export function callOnce(call: Call, edit: () => EditHandle): EditHandle {
  const { name } = call;
  if (isServer()) throw new Error(`sync: ${name} was called on a server, which only renders.`);
  if (callContext?.kind === "recipe") {
    throw new Error(`sync: ${name} was called in a recipe, which is replayed. Call it outside.`);
  }
  return callContext?.kind === "body" ? callInHandler(callContext.run, call, edit) : outside(edit);
}
