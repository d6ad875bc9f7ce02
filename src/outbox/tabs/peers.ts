import { sleep } from "../../extension.js";
import type { Item } from "../item.js";
import type { TabMessage } from "./channel.js";
import type { TabHost } from "./host.js";
import { type PageLocks, canAnswer, hasLocks } from "./locks.js";
import { Watchdog } from "./watchdog.js";

/** How long a page that opens waits for the other tabs to answer. */
const GREETING_MS = 300;

/** What `Peers` needs of this page's `RecordOwnership`. */
export interface PeerHost {
  readonly isReady: boolean;
  readonly locks: PageLocks;
  post(message: TabMessage): void;
  checkStorage(): Promise<void>;
  takeOver(page: string): Promise<void>;
}

/** Keeps the other tabs informed, and finds out which of them are still there. */
export class Peers {
  /** The status that each page last gave. */
  readonly #statuses = new Map<string, string>();
  /** For each page that was greeted and has not answered: what to call when it does. */
  readonly #awaitedAnswers = new Map<string, () => void>();
  /** Records are posted at the end of the tick, since most change again within it. */
  readonly #toAnnounce = new Set<Item>();
  readonly #announced = new WeakSet<Item>();
  readonly #watchdog: Watchdog;
  #lastStatus?: string;
  #isStopped = false;

  constructor(
    private readonly outbox: Pick<TabHost, "queue" | "sender">,
    private readonly host: PeerHost,
  ) {
    this.#watchdog = new Watchdog({
      pagesToWatch: () => this.#pagesWhoseTurnItIs(),
      ask: (page) => this.#ask(page),
      onSilence: (page) => void host.takeOver(page),
    });
  }

  statusOf(page: string): string | undefined {
    return this.#statuses.get(page);
  }

  /** Resolves when each page has answered, or has left its lock to this page, or has had its time. */
  async greet(pages: Set<string>): Promise<void> {
    const { host } = this;
    pages.delete(host.locks.page);
    if (!pages.size) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const timeout = new Promise((resolve) => (timer = setTimeout(resolve, GREETING_MS)));
    const greetOne = async (page: string): Promise<void> => {
      const answer = new Promise<void>((resolve) => this.#awaitedAnswers.set(page, resolve));
      host.post({ ask: page });
      await Promise.race([host.locks.watch(page), answer, timeout]);
      const wasSilent = this.#awaitedAnswers.delete(page);
      // With no lock to go by, silence is the only sign that a page has closed.
      if (wasSilent && !hasLocks()) await host.takeOver(page);
    };
    await Promise.all([...pages].map(greetOne));
    clearTimeout(timer);
  }

  /** Tells the other tabs of an item's record. */
  announce(item: Item): void {
    if (!this.#toAnnounce.size) queueMicrotask(() => this.#postRecords());
    this.#toAnnounce.add(item);
  }

  /** An item has ended, so its record is not posted any more. Returns whether other tabs may know of it. */
  retract(item: Item): boolean {
    this.#toAnnounce.delete(item);
    return this.#announced.has(item) || item.isStored || item.isRetry;
  }

  /** Tells the other tabs of a new status, and starts to watch those whose turn it is. */
  onSenderChange(): void {
    if (this.#isStopped || !this.host.isReady) return;
    const { status } = this.outbox.sender;
    if (this.#lastStatus && status !== this.#lastStatus) this.#postStatus();
    this.#lastStatus = status;
    this.#watchdog.start();
  }

  /** For when the database does not answer: gives the other tabs a moment to post what they know. */
  askForRecords(): Promise<void> {
    this.host.post({ blind: true });
    return sleep(GREETING_MS);
  }

  onMessage({ ask, here, blind }: TabMessage): void {
    const { queue } = this.outbox;
    if (blind) for (const { record } of queue.all) this.host.post({ record });
    if (ask !== undefined && this.host.locks.holds(ask)) this.#postStatus();
    if (!here) return;
    for (const page of here.pages) {
      this.#watchdog.heardFrom(page);
      this.#statuses.set(page, here.status);
      this.#awaitedAnswers.get(page)?.();
      this.#awaitedAnswers.delete(page);
    }
    for (const uuid of here.passed) {
      const item = queue.get(uuid);
      if (item) queue.transition(item, "ownerGaveUp");
    }
    queue.notify();
  }

  stop(): void {
    this.#postRecords();
    this.#isStopped = true;
    this.#watchdog.stop();
  }

  /** A page that writes only format 1 answers no `ask`, and posts no `ended`. Only the storage can tell. */
  #ask(page: string): void {
    if (canAnswer(page)) this.host.post({ ask: page });
    else void this.host.checkStorage();
  }

  #postRecords(): void {
    for (const item of this.#toAnnounce) {
      this.#announced.add(item);
      this.host.post({ record: item.record });
    }
    this.#toAnnounce.clear();
  }

  #postStatus(): void {
    const { queue, sender } = this.outbox;
    const { locks } = this.host;
    const unsendable = queue.all.filter(
      ({ page, state }) => state === "unsendable" && locks.holds(page),
    );
    const passed = unsendable.map(({ uuid }) => uuid);
    this.host.post({ here: { pages: locks.pages, status: sender.status, passed } });
  }

  #pagesWhoseTurnItIs(): Set<string> {
    const { queue, sender } = this.outbox;
    if (sender.isOffline) return new Set();
    const isOwn = ({ page }: Item): boolean => this.host.locks.holds(page);
    // A page that cannot answer is left alone, unless it holds up this tab's own actions.
    const isWatched = (item: Item): boolean =>
      !isOwn(item) && (canAnswer(item.page) || queue.lane(item.lane).some(isOwn));
    return new Set(queue.itemsWithTurn.filter(isWatched).map(({ page }) => page));
  }
}
