import { IoError } from "../action/fault.js";
import type { Attempt, Middleware } from "../action/middleware.js";
import type { Run } from "../action/run.js";
import type { RequestKind } from "../scope/inspection.js";
import { sleep } from "../use/sleep.js";
import { type SyncEdit, rivalFields, saveAsColleague, syncEditOf } from "./colleague.js";

/** A status, an answer that never arrives, or a colleague who saves first. The empty text is none. */
export type Failure = "" | "401" | "422" | "503" | "lost" | "conflict";

/** An effect that waits for the developer. */
export interface Held {
  readonly action: number;
  letGo(): void;
  fail(): void;
}

const networkError = (message: string): Error => new DOMException(message, "NetworkError");
const refusal = (status: number): Error => new IoError(status, `The inspector answered ${status}.`);

/**
 * Stands where the network does: inside all middleware, so that retries, timeouts, queues and
 * outboxes treat its failures as they treat real ones.
 */
export class NetworkSimulator {
  /** By how many milliseconds each answer is late. */
  delay = 0;
  /** What happens to the next change. */
  failure: Failure = "";
  failsLoads = false;
  readonly held = new Set<Held>();
  /** What cuts each request that is under way. */
  readonly #cuts = new Set<() => void>();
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
    if (isOffline) for (const cut of this.#cuts) cut();
  }

  readonly effect: NonNullable<Middleware["effect"]> = async (flight, attempt, next) => {
    const run = flight as Run;
    const isRefused = this.#holds && (await this.#hold(run.id, attempt.signal));
    attempt.signal.throwIfAborted();
    // A request that fails has left all the same, and so its entries load again.
    run.send();
    if (isRefused) throw refusal(422);
    const edit = syncEditOf(run);
    if (!edit) return this.request("change", () => this.#start(() => next(attempt)));
    // One effect of `marea/sync` can make several requests. Each of them comes to `request` by itself.
    if (this.failure === "conflict") await this.#causeConflict(edit, attempt);
    return next(attempt);
  };

  readonly request = async (kind: RequestKind, send: () => unknown): Promise<unknown> => {
    if (this.#isOffline) throw networkError("The inspector has cut the network.");
    const failure = this.#takeFailure(kind);
    const answer = async (): Promise<unknown> => {
      if (Number(failure)) throw refusal(Number(failure));
      return send();
    };
    const settled = Promise.allSettled([answer(), this.delay && sleep(this.delay)]);
    const [result] = await this.#unlessCut(settled);
    if (failure === "lost") throw networkError("The inspector has lost the answer.");
    if (result.status === "rejected") throw result.reason;
    return result.value;
  };

  /** Only its request shows that an effect is a load. The page's other requests are left alone. */
  #start(effect: () => unknown): unknown {
    if (!this.failsLoads) return effect();
    const realFetch = fetch;
    globalThis.fetch = async (input, init) => {
      const method = init?.method ?? (input as Request).method ?? "GET";
      if (method.toUpperCase() !== "GET") return realFetch(input, init);
      return Response.json({ message: refusal(503).message }, { status: 503 });
    };
    try {
      return effect();
    } finally {
      globalThis.fetch = realFetch;
    }
  }

  #takeFailure(kind: RequestKind): Failure {
    const { failure } = this;
    if (kind === "load") return this.failsLoads ? "503" : "";
    if (failure === "conflict") return "";
    this.failure = "";
    return failure;
  }

  async #causeConflict(edit: SyncEdit, { signal }: Attempt): Promise<void> {
    const fields = rivalFields(edit);
    if (!fields || this.#isOffline) return;
    this.failure = "";
    try {
      await saveAsColleague(edit, fields, signal);
    } catch (error) {
      console.error("The inspector's colleague could not save, so there is no conflict.", error);
    }
  }

  #unlessCut<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const cut = (): void => reject(networkError("The inspector has cut the network."));
      this.#cuts.add(cut);
      void work.then(resolve).finally(() => this.#cuts.delete(cut));
    });
  }

  /** Resolves to whether the developer has refused the effect. */
  #hold(action: number, signal: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const end = ({ isRefused }: { isRefused: boolean }): void => {
        this.held.delete(held);
        signal.removeEventListener("abort", held.letGo);
        this.onChange();
        resolve(isRefused);
      };
      const held: Held = {
        action,
        letGo: () => end({ isRefused: false }),
        fail: () => end({ isRefused: true }),
      };
      signal.addEventListener("abort", held.letGo);
      this.held.add(held);
      this.onChange();
    });
  }
}
