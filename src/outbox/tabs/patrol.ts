const ROUND_MS = 1000;
/** It counts rounds and not time, so that a tab which was frozen itself accuses no one. */
const ROUNDS = 5;

export interface Beat {
  /** The pages whose turn it is. */
  suspects(): Set<string>;
  ask(page: string): void;
  /** It has not answered for five seconds. */
  depose(page: string): void;
}

/** Asks the tabs whose turn it is whether they are still there. */
export class Patrol {
  #silences = new Map<string, number>();
  #timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly beat: Beat) {}

  /** Goes on for as long as it is some other tab's turn. */
  start(): void {
    if (this.#timer === undefined) this.#round();
  }

  heard(page: string): void {
    this.#silences.delete(page);
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #round(): void {
    const { beat } = this;
    const pages = [...beat.suspects()];
    this.#silences = new Map(pages.map((page) => [page, (this.#silences.get(page) ?? -1) + 1]));
    this.#timer = pages.length ? setTimeout(() => this.#round(), ROUND_MS) : undefined;
    for (const [page, rounds] of this.#silences) {
      if (rounds < ROUNDS) beat.ask(page);
      else beat.depose(page);
    }
  }
}
