import { sleep } from "../../use/sleep.js";
import type { Box } from "../box.js";
import type { Item } from "../item.js";
import type { Message } from "./channel.js";
import type { Custody } from "./custody.js";
import { canAnswer, hasLocks } from "./locks.js";
import { Patrol } from "./patrol.js";

/** How long a page that opens waits to learn whether another has just closed. */
const GRACE_MS = 300;

/** Keeps the other tabs informed, and finds out which of them are still there. */
export class Peers {
  /** How each page last said that it was getting on. */
  readonly #statuses = new Map<string, string>();
  readonly #greetings = new Map<string, () => void>();
  /** Records go out at the end of the tick, since most change again within it. */
  readonly #due = new Set<Item>();
  readonly #announced = new WeakSet<Item>();
  readonly #patrol: Patrol;
  #said?: string;
  #isStopped = false;

  constructor(
    private readonly box: Box,
    private readonly custody: Custody,
  ) {
    this.#patrol = new Patrol({
      suspects: () => this.#suspects(),
      // An older release says nothing, not even when it has removed a record.
      ask: (page) => (canAnswer(page) ? custody.tell({ ask: page }) : void custody.check()),
      depose: (page) => void custody.depose(page),
    });
  }

  statusOf(page: string): string | undefined {
    return this.#statuses.get(page);
  }

  /** Resolves when each page has answered, or has been inherited from, or has had its time. */
  async greet(pages: Set<string>): Promise<void> {
    const { custody } = this;
    pages.delete(custody.locks.page);
    if (!pages.size) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const grace = new Promise((resolve) => (timer = setTimeout(resolve, GRACE_MS)));
    const greet = async (page: string): Promise<void> => {
      const answer = new Promise<void>((resolve) => this.#greetings.set(page, resolve));
      custody.tell({ ask: page });
      await Promise.race([custody.locks.watch(page), answer, grace]);
      // With no lock to go by, silence is the only sign that a page has closed.
      if (this.#greetings.delete(page) && !hasLocks()) await custody.depose(page);
    };
    await Promise.all([...pages].map(greet));
    clearTimeout(timer);
  }

  announce(item: Item): void {
    if (!this.#due.size) queueMicrotask(() => this.#sendDue());
    this.#due.add(item);
  }

  /** An item has ended. Says whether other tabs may know of it. */
  retract(item: Item): boolean {
    this.#due.delete(item);
    return this.#announced.has(item) || item.isStored || !!item.wasRefused;
  }

  /** Tells of a new status, and keeps an eye on the tabs whose turn it is. */
  stir(): void {
    if (this.#isStopped || !this.custody.isReady) return;
    const { status } = this.box.sender;
    if (status !== (this.#said ?? status)) this.#answer();
    this.#said = status;
    this.#patrol.start();
  }

  /** Gives the other tabs a moment to say what waits, where the database does not. */
  borrow(): Promise<void> {
    this.custody.tell({ blind: true });
    return sleep(GRACE_MS);
  }

  hear({ ask, here, blind }: Message): void {
    const { line } = this.box;
    if (blind) for (const { record } of line.all) this.custody.tell({ record });
    if (ask !== undefined && this.custody.locks.holds(ask)) this.#answer();
    if (!here) return;
    for (const page of here.pages) {
      this.#patrol.heard(page);
      this.#statuses.set(page, here.status);
      this.#greetings.get(page)?.();
      this.#greetings.delete(page);
    }
    for (const item of here.passed.flatMap((uuid) => line.get(uuid) ?? [])) {
      item.isExcused = true;
      line.changed(item.lane);
    }
    line.notify();
  }

  stop(): void {
    this.#sendDue();
    this.#isStopped = true;
    this.#patrol.stop();
  }

  #sendDue(): void {
    for (const item of this.#due) {
      this.#announced.add(item);
      this.custody.tell({ record: item.record });
    }
    this.#due.clear();
  }

  #answer(): void {
    const { line, sender } = this.box;
    const { locks } = this.custody;
    const passed = line.all.flatMap(({ uuid, page, isPassed }) =>
      isPassed && locks.holds(page) ? uuid : [],
    );
    this.custody.tell({ here: { pages: locks.pages, status: sender.status, passed } });
  }

  #suspects(): Set<string> {
    const { line, sender } = this.box;
    const isForeign = ({ page }: Item): boolean => !this.custody.locks.holds(page);
    // An older release never answers, so it is left alone unless it holds this tab up.
    const isInTheWay = ({ lane }: Item): boolean => !line.lane(lane).every(isForeign);
    const firsts = sender.isOffline ? [] : line.firsts.filter(isForeign);
    return new Set(
      firsts.filter((item) => canAnswer(item.page) || isInTheWay(item)).map(({ page }) => page),
    );
  }
}
