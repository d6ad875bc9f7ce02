import type { Ending, StoredRecord } from "../format.js";

/** What the tabs of one key tell each other. A later release may add fields, and may change none. */
export interface TabMessage {
  /** These records were written or removed. */
  changed?: string[];
  /** A record as it now is. It comes sooner than a read would bring it. */
  record?: StoredRecord;
  ended?: Ending;
  /** Asks the tab that holds this page's lock to answer with `here`. */
  ask?: string;
  /** The locks that this tab holds, its status, and in `passed` the records that it cannot send. */
  here?: { pages: string[]; status: string; passed: string[] };
  /** This tab cannot read the database, and asks the others to post the records that they know. */
  blind?: true;
  flush?: true;
  cleared?: true;
}

export class TabChannel {
  readonly #current?: BroadcastChannel;
  /**
   * A release that reads only format 1 listens on this channel. It takes any message but `cleared`
   * for the name of a page that has closed.
   */
  readonly #legacy?: BroadcastChannel;
  #isClosed = false;

  constructor(key: string, hear: (message: TabMessage) => void) {
    if (typeof BroadcastChannel === "undefined") return;
    this.#current = new BroadcastChannel(`marea-outbox-tabs ${key}`);
    this.#legacy = new BroadcastChannel(`marea-outbox ${key}`);
    this.#current.onmessage = ({ data }) => hear(data);
    this.#legacy.onmessage = ({ data }) => hear(data.cleared ? { cleared: true } : { changed: [] });
  }

  post(message: TabMessage): void {
    if (!this.#isClosed) (message.cleared ? this.#legacy : this.#current)?.postMessage(message);
  }

  close(): void {
    this.#isClosed = true;
    this.#current?.close();
    this.#legacy?.close();
  }
}
