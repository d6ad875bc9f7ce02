/** Postpones the requests of edits that have a `delay`. The queue's order keeps later edits behind them. */
import { type AddOn, type Name, type Run, callEach } from "../extension.js";

export class Delays implements AddOn {
  /** The newest action, if it is a delayed edit that is still in flight. */
  last?: Run;
  /** The delay of the edit that is being dispatched. */
  #nextDelay = 0;
  /** Each function ends one delay. */
  readonly #enders = new Set<() => void>();

  constructor(private readonly names: ReadonlySet<Name>) {}

  /** Delays the edit that `dispatch` makes. */
  apply<T>(ms: number, dispatch: () => T): T {
    this.#nextDelay = ms;
    return dispatch();
  }

  endAll(): void {
    callEach(this.#enders, undefined);
  }

  /** A hidden page may be closed without warning. */
  handleEvent({ type }: Event): void {
    if (type === "pagehide" || document.hidden) this.endAll();
  }

  mount(): void {}

  enclose(run: Run): void {
    if (!this.names.has(run.name)) return;
    const ms = this.#nextDelay;
    this.#nextDelay = 0;
    this.last = ms ? run : undefined;
    // An action from another page may well be older than the delayed edits.
    if (!ms) return run.restored ? undefined : this.endAll();

    const delayed = new Promise<void>((resolve) => {
      const end = (): void => {
        clearTimeout(timer);
        this.#enders.delete(end);
        resolve();
      };
      const timer = setTimeout(end, ms);
      this.#enders.add(end);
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
