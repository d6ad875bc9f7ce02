import { isObject } from "../model/tree.js";
import { type AnyAction, type Name, quote } from "./name.js";
import type { Outcome, Reason } from "./outcome.js";

export interface IoErrorOptions {
  cause?: unknown;
  /** What the server said, such as its objections to several fields. */
  data?: unknown;
  /** For each field that the server objects to, its messages. `marea/sync` shows them at that field. */
  fields?: Record<string, string[]>;
  /** An outbox reads `Retry-After` from this response. */
  response?: Response;
}

/**
 * An error with a `type` of your choosing, which its fault carries.
 *
 * @example
 * if (response.status === 409) throw new IoError(Errors.Taken, "That name is taken.");
 */
export class IoError extends Error {
  override name = "IoError";

  declare readonly data?: unknown;
  declare readonly fields?: Record<string, string[]>;
  declare readonly response?: Response;

  constructor(
    readonly type: Name,
    message?: string,
    options?: IoErrorOptions,
  ) {
    super(message);
    Object.assign(this, options);
  }
}

let newestFault = 0;

function nextFaultId(): number {
  newestFault++;
  return newestFault;
}

/** The `type` and `message` that a fault has for this error. */
export function summarize(action: Name, error: unknown): Pick<Fault, "type" | "message"> {
  // Compare the name too, so that an error from another copy of Marea counts.
  const hasType = isObject(error) && (error instanceof IoError || error.name === "IoError");
  const text = isObject(error) ? error.message : error;
  return {
    type: hasType ? (error.type as Name) : undefined,
    message: text && typeof text === "string" ? text : `Action ${quote(action)} failed.`,
  };
}

/** The report of one failure. It is a class so that it keeps its identity inside a recipe. */
export class Fault {
  readonly id: number = nextFaultId();
  /** The first argument of the `IoError`, if that is what was thrown. */
  readonly type: Name | undefined;
  readonly message: string;

  constructor(
    /** The name of the action that failed. */
    readonly action: Name,
    readonly reason: Reason,
    /** What was thrown, which can be anything. */
    readonly error: unknown,
    /** Dismisses this fault, and dispatches the action and its dependants again. */
    readonly retry: () => Promise<Outcome>,
    /** The payload of the action that failed. */
    readonly payload?: unknown,
    /**
     * The actions that were rolled back with this one because they needed an id that it made,
     * oldest first.
     */
    readonly dependants: readonly AnyAction[] = [],
  ) {
    const { type, message } = summarize(action, error);
    this.type = type;
    this.message = message;
  }
}
