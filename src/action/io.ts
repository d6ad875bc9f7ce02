import { DEV } from "../dev.js";
import type { Mutation } from "../model/mutation.js";
import { callSite } from "./lookalikes.js";
import type { Task } from "./task.js";

/** What an `io` gives. A mutation that the effect returns is applied, not handed back. */
export type IoValue<T> = T extends Mutation ? undefined : T;

/** A side effect that has not started. `yield` starts it and goes on; `yield*` waits for it. */
export class Io<T> {
  /** Development only: where in the handler this `io` was made. */
  declare readonly site?: string;

  constructor(
    readonly effect: (task: Task) => unknown,
    readonly key: unknown,
  ) {
    if (typeof effect !== "function") {
      throw new TypeError("io() takes a function, so that it can start it: io(() => fetch(url)).");
    }
    if (DEV && key == null) this.site = callSite();
  }

  *[Symbol.iterator](): Generator<Wait, T, unknown> {
    return (yield new Wait(this)) as T;
  }
}

/** What `yield*` hands to the runner: an `io` that the handler waits for. */
export class Wait {
  constructor(readonly io: Io<unknown>) {}
}
