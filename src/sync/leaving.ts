/** What a `db` does when the user leaves the page. */
import type { Session } from "./session.js";

const PAGE_EVENTS = ["visibilitychange", "pagehide", "pageshow"];
const CAPTURE = { capture: true };

let hasLeftPage = false;

/** Whether the page may close at any moment. A reload fires `pagehide` while the page is still visible. */
export const mayBeClosing = (): boolean => hasLeftPage || !!globalThis.document?.hidden;

/** Each adding or removing of the listener is a message between the browser's processes, so it outlasts a short pause. */
const LINGER_MS = 1000;

export class Leaving {
  #isAsking = false;
  #removal?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly session: Session,
    private readonly options: { warns: boolean },
  ) {
    for (const type of PAGE_EVENTS) globalThis.addEventListener?.(type, this, CAPTURE);
  }

  /** The listener is there only while an edit waits, since it keeps a page out of the back/forward cache. */
  onEditWaiting(): void {
    if (this.#isAsking || !this.options.warns) return;
    this.#isAsking = true;
    globalThis.addEventListener?.("beforeunload", this);
  }

  onIdle(): void {
    this.#removal ??= setTimeout(() => {
      this.#removal = undefined;
      if (!this.session.waiting.runs.length) this.#stopAsking();
    }, LINGER_MS);
  }

  #stopAsking(): void {
    this.#isAsking = false;
    globalThis.removeEventListener?.("beforeunload", this);
  }

  stop(): void {
    for (const type of PAGE_EVENTS) globalThis.removeEventListener?.(type, this, CAPTURE);
    clearTimeout(this.#removal);
    this.#stopAsking();
  }

  handleEvent(event: Event): void {
    if (event.type === "beforeunload") {
      if (this.session.queue.secure()) return;
      event.preventDefault();
      // The edits can leave while the browser asks its question.
      return this.session.delays.endAll();
    }
    if (event.type !== "visibilitychange") hasLeftPage = event.type === "pagehide";
    if (mayBeClosing()) this.session.delays.endAll();
  }
}
