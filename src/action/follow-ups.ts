/** Something that a handler's body asked for, which happens once its action has committed. */
export interface FollowUp {
  happen(): void;
  /**
   * Called instead of `happen` if the action does not commit. `error` is given if that deserves a
   * fault.
   */
  cancel(error?: Error): void;
}

const LIMIT = 1000;

const waiting: { followUp: FollowUp; depth: number }[] = [];
let depth = 0;
let overrun = false;

/**
 * Runs follow-ups, and theirs, depth first. They share one loop, so that a long chain neither
 * overflows the stack nor goes on for ever.
 */
function runFollowUps(followUps: readonly FollowUp[]): void {
  for (const followUp of followUps.toReversed()) waiting.push({ followUp, depth: depth + 1 });
  if (depth) return;
  try {
    while (waiting.length) {
      const next = waiting.pop()!;
      const { followUp } = next;
      depth = next.depth;
      if (depth === 1) overrun = false;
      if (overrun) followUp.cancel();
      else if (depth <= LIMIT) followUp.happen();
      else {
        overrun = true;
        followUp.cancel(new RangeError("Stopped a loop of 1,000 follow-ups in a row."));
      }
    }
  } finally {
    depth = 0;
  }
}

/** The follow-ups that one run has asked for so far. */
export class FollowUps {
  readonly #list: FollowUp[] = [];

  add(followUp: FollowUp): void {
    this.#list.push(followUp);
  }

  release(): void {
    runFollowUps(this.#list.splice(0));
  }

  cancel(): void {
    for (const followUp of this.#list.splice(0)) followUp.cancel();
  }
}
