import type { Box } from "../box.js";
import { Exit } from "../item.js";
import { Custody } from "./custody.js";

const EVENTS = ["online", "offline", "pagehide", "pageshow", "visibilitychange"];

/** Has an outbox hold a `Custody` for as long as its page is there, and its element is or has something to send. */
export class Presence {
  custody?: Custody;
  /** Resolves when what was stored is first back on screen. */
  ready: Promise<void> = Promise.resolve();
  #isListening = false;
  #isMounted = false;
  #hasOpened = false;

  constructor(private readonly box: Box) {}

  /** Where there is none, nothing is stored. */
  get hasPage(): boolean {
    return typeof window !== "undefined" && !this.box.engine.inert;
  }

  mount(): void {
    this.#isMounted = true;
    this.open();
    this.box.engine.owner.signal.addEventListener("abort", this);
  }

  open(): Custody | undefined {
    if (this.custody || !this.hasPage) return this.custody;
    this.#listen(true);
    this.custody = new Custody(this.box);
    if (!this.#hasOpened) this.ready = this.custody.ready;
    this.#hasOpened = true;
    return this.custody;
  }

  /** Under a new name, it may inherit its own records like any other page's. */
  reopen(): void {
    this.#suspend();
    this.open();
  }

  close(): void {
    this.#isMounted = false;
    this.#listen(false);
    this.#suspend();
  }

  /** With its element gone and nothing to send, it lets go of the page, so that both can be collected. */
  rest(): void {
    const { box } = this;
    if (this.#isMounted || !this.custody || box.line.shown.some((item) => box.isMine(item, true)))
      return;
    this.close();
    box.dismissAll(Exit.Leaves);
  }

  handleEvent(event: Event): void {
    const { type } = event;
    if (type === "abort") {
      this.#isMounted = false;
      this.rest();
    }
    // A page that holds a lock or a database cannot enter the back/forward cache.
    else if (type === "pagehide") this.#suspend();
    else if (type === "pageshow") this.open();
    else if (type === "visibilitychange") this.custody?.brace(document.hidden);
    else this.box.sender.onNetwork(event);
  }

  #suspend(): void {
    this.custody?.close();
    this.custody = undefined;
  }

  #listen(isOn: boolean): void {
    if (isOn === this.#isListening) return;
    this.#isListening = isOn;
    for (const type of EVENTS)
      window[isOn ? "addEventListener" : "removeEventListener"](type, this);
  }
}
