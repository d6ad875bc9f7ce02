/** Postpones the requests of edits that have a `delay`. The queue's order keeps later edits behind them. */
import { type Run, callEach } from "../../extension.js";

/** Joining postpones a request by at most this long in all, so that steady typing is saved now and then. */
const MAX_JOINING_MS = 5000;

export class Delays {
  /** The newest action, if it is a delayed edit that is still in flight. */
  last?: Run;
  /** The delay of the edit that is being dispatched. */
  #next?: { ms: number; joins: boolean };
  /** For each delayed edit, the function that ends its delay. */
  readonly #enders = new Map<Run, () => void>();
  /** Ends the delay of the edit that the last ones have joined. */
  #deadline?: ReturnType<typeof setTimeout>;

  /** Delays the edit that `dispatch` makes. With `joins`, it takes the place of the last one. */
  apply<T>(ms: number, { joins }: { joins: boolean }, dispatch: () => T): T {
    this.#next = { ms, joins };
    return dispatch();
  }

  isDelayed(run: Run): boolean {
    return this.#enders.has(run);
  }

  endAll(): void {
    callEach(this.#enders.values(), undefined);
  }

  /** Call it for each action of the queue, once the queue has wrapped it. */
  enclose(run: Run): void {
    const { ms = 0, joins } = this.#next ?? {};
    this.#next = undefined;
    this.last = ms ? run : undefined;
    if (!joins) clearTimeout(this.#deadline);
    // An action from another page may well be older than the delayed edits.
    if (!ms) return run.restored ? undefined : this.endAll();

    if (!joins) this.#deadline = setTimeout(() => this.endAll(), Math.max(ms, MAX_JOINING_MS));
    const delayed = new Promise<void>((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        this.#enders.delete(run);
        if (!this.#enders.size) clearTimeout(this.#deadline);
        resolve();
      };
      const timer = setTimeout(end, ms);
      this.#enders.set(run, end);
      run.on("end", end);
    });
    run.wrap({
      name: "delay",
      async effect(_, attempt, next) {
        await delayed;
        return run.outcome ? undefined : next(attempt);
      },
    });
  }
}
