import { type Run, callEach } from "../extension.js";

/** How the sending of one action is going. */
export class Delivery<Item> {
  /** Set during the wait after a failure. `isRetryAfter` if the server has said how long it is. */
  backoff?: { timer: ReturnType<typeof setTimeout>; isRetryAfter: boolean };
  attempts = 0;
  /** The status of each failure that was tried again. */
  readonly failures: (number | undefined)[] = [];
  /** The last of those failures. */
  error: unknown;
  /** How often the handler has thrown after an effect resolved. */
  handlerErrors = 0;
  /** How many calls of `flush()` there had been when the last attempt left. */
  flushCountAtSend = 0;
  /** Set if another page may have sent the request already. */
  wasSentBefore = false;
  /** What resumes each effect that waits for the action's turn. */
  #sleepers: (() => void)[] = [];

  constructor(
    readonly item: Item,
    readonly run: Run,
  ) {}

  sleep(): Promise<void> {
    return new Promise((resolve) => this.#sleepers.push(resolve));
  }

  wake(): void {
    callEach(this.#sleepers.splice(0), undefined);
  }

  endBackoff(): void {
    clearTimeout(this.backoff?.timer);
    this.backoff = undefined;
  }
}
