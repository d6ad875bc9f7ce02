const ROUND_MS = 1000;
/** Rounds are counted and not time, so that a tab which was frozen itself blames no other. */
const MAX_SILENT_ROUNDS = 5;

export interface WatchdogHost {
  pagesToWatch(): Set<string>;
  ask(page: string): void;
  /** The page has not answered for five seconds. */
  onSilence(page: string): void;
}

/** Asks the tabs whose turn it is, once a second, whether they are still there. */
export class Watchdog {
  #silentRounds = new Map<string, number>();
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly host: WatchdogHost) {}

  /** The watchdog runs for as long as there is a page to watch. */
  start(): void {
    if (this.#timer === undefined) this.#round();
  }

  heardFrom(page: string): void {
    this.#silentRounds.delete(page);
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #round(): void {
    const earlier = this.#silentRounds;
    const pages = [...this.host.pagesToWatch()];
    this.#silentRounds = new Map(pages.map((page) => [page, (earlier.get(page) ?? -1) + 1]));
    this.#timer = pages.length ? setTimeout(() => this.#round(), ROUND_MS) : undefined;
    for (const [page, rounds] of this.#silentRounds) {
      if (rounds < MAX_SILENT_ROUNDS) this.host.ask(page);
      else this.host.onSilence(page);
    }
  }
}
