import { IoError } from "../action/fault.js";
import type { Middleware } from "../action/middleware.js";
import { sleep } from "../use/sleep.js";

/** An effect that waits for the developer. */
export interface Held {
  readonly action: number;
  letGo(): void;
  fail(): void;
}

/** Makes the page's effects slow, or has them fail or wait, with no change to its server. */
export class NetworkSimulator {
  delay = 0;
  /** The status with which the next effect fails, if it does. */
  failure = 0;
  readonly held = new Set<Held>();
  #holds = false;
  #isOffline = false;

  constructor(private readonly onChange: () => void) {}

  get holds(): boolean {
    return this.#holds;
  }

  set holds(holds: boolean) {
    this.#holds = holds;
    if (!holds) for (const held of this.held) held.letGo();
  }

  get isOffline(): boolean {
    return this.#isOffline;
  }

  /** This also fakes `navigator.onLine`, which outboxes and the cache go by. */
  set isOffline(isOffline: boolean) {
    if (isOffline === this.#isOffline) return;
    this.#isOffline = isOffline;
    if (isOffline) Object.defineProperty(navigator, "onLine", { configurable: true, value: false });
    else Reflect.deleteProperty(navigator, "onLine");
    dispatchEvent(new Event(navigator.onLine ? "online" : "offline"));
  }

  readonly effect: NonNullable<Middleware["effect"]> = async (flight, attempt, next) => {
    let status = this.failure;
    this.failure = 0;
    if (this.#holds) status ||= await this.#hold(flight.id, attempt.signal);
    if (this.delay) await sleep(this.delay, attempt.signal);
    if (this.#isOffline)
      throw new DOMException("The inspector has cut the network.", "NetworkError");
    if (status) throw new IoError(status, `The inspector answered ${status}.`);
    return next(attempt);
  };

  /** Gives the status to fail with, or 0. */
  #hold(action: number, signal: AbortSignal): Promise<number> {
    return new Promise((resolve) => {
      const end = (status: number): void => {
        this.held.delete(held);
        signal.removeEventListener("abort", held.letGo);
        this.onChange();
        resolve(status);
      };
      const held: Held = { action, letGo: () => end(0), fail: () => end(422) };
      signal.addEventListener("abort", held.letGo);
      this.held.add(held);
      this.onChange();
    });
  }
}
