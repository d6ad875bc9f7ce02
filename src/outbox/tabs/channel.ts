import type { Ending, Stored } from "../format.js";

/** What the tabs of one key tell each other. A later release may add fields, and may change none. */
export interface Message {
  /** These records were written or removed. */
  changed?: string[];
  /** A record as it now is. It comes sooner than a read would bring it. */
  record?: Stored;
  ended?: Ending;
  /** Whoever answers for this page, say so. */
  ask?: string;
  /** The pages that the sender answers for, how it is getting on, and the records that it cannot send. */
  here?: { pages: string[]; status: string; passed: string[] };
  /** The sender cannot read what is stored, and asks for all records that others know of. */
  blind?: true;
  flush?: true;
  cleared?: true;
}

export class Channel {
  readonly #own?: BroadcastChannel;
  /** An older release listens here. It takes any message but `cleared` for the name of a page. */
  readonly #older?: BroadcastChannel;
  #isClosed = false;

  constructor(key: string, hear: (message: Message) => void) {
    if (typeof BroadcastChannel === "undefined") return;
    this.#own = new BroadcastChannel(`marea-outbox-tabs ${key}`);
    this.#older = new BroadcastChannel(`marea-outbox ${key}`);
    this.#own.onmessage = ({ data }) => hear(data);
    this.#older.onmessage = ({ data }) => hear(data.cleared ? { cleared: true } : { changed: [] });
  }

  tell(message: Message): void {
    if (!this.#isClosed) (message.cleared ? this.#older : this.#own)?.postMessage(message);
  }

  close(): void {
    this.#isClosed = true;
    this.#own?.close();
    this.#older?.close();
  }
}
