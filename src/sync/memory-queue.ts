/** The queue of a `sync` that has no storage. */
import {
  type AddOn,
  type AnyAction,
  type Fault,
  LONGEST,
  type Middleware,
  Notifier,
  type Outcome,
  Reason,
  type Run,
  aborted,
  callEach,
  repeat,
  sendOrDefer,
  summarize,
  uuidOf,
} from "../extension.js";
import { backoff, bodyOf, judgeError, retryAfter, statusOf } from "../network/transient.js";
import type { OutboxStatus } from "../outbox/for-sync.js";
import type { KeptAction, Queue, QueueHost } from "./queue.js";

const MAX_RETRIES = 3;
/** How long a request waits while the browser says that there is no network. The browser may be wrong. */
const OFFLINE_WAIT_MS = 30_000;

export class MemoryQueue implements Queue, AddOn, Middleware {
  readonly name = "sync";
  readonly changes = new Notifier();
  readonly ready = Promise.resolve();
  readonly isReady = true;
  readonly unsendableCount = 0;
  kept: readonly KeptAction[] = [];

  /** The actions that have started, in order, each with the effects that wait for its turn. */
  readonly #line = new Map<Run, (() => void)[]>();
  /** The actions that middleware has not let start. */
  readonly #held = new Set<Run>();
  readonly #keptByUuid = new Map<string, KeptAction & { fault?: Fault }>();
  #runs?: Run[];
  #status: OutboxStatus = "sending";
  #flushCount = 0;
  /** Ends the wait of the action whose turn it is. */
  readonly #wakers = new Set<() => void>();

  constructor(private readonly host: QueueHost) {
    host.engine.addOns.add(this);
  }

  get status(): OutboxStatus {
    return this.#line.size ? this.#status : "idle";
  }

  get runs(): readonly Run[] {
    return (this.#runs ??= [...this.#line.keys()]);
  }

  isSent(run: Run): boolean {
    return !!run.sent;
  }

  flush(): void {
    this.#flushCount++;
    callEach(this.#wakers, undefined);
  }

  async end(): Promise<void> {
    this.detach();
  }

  detach(): void {
    this.host.engine.abort(() => true);
    for (const uuid of this.#keptByUuid.keys()) this.#discard(uuid);
  }

  mount(): void {}

  enclose(run: Run): void {
    if (!this.host.names.has(run.name)) return;
    this.#discard(uuidOf(run));
    this.#held.add(run);
    run.wrap(this);
    run.on("admit", () => {
      this.#held.delete(run);
      for (const earlier of this.#held) if (earlier.id < run.id) earlier.hurry();
      this.#line.set(run, []);
      this.#changed();
    });
    run.on("send", () => this.#changed());
    run.on("end", () => this.#onEnd(run));
  }

  effect: Middleware["effect"] = async (flight, attempt, next) => {
    const run = flight as Run;
    if (this.#first !== run) await new Promise<void>((go) => this.#line.get(run)?.push(go));
    let retries = 0;
    for (let number = 1; !run.outcome; number++) {
      if (globalThis.navigator?.onLine === false) await this.#wait(run, "offline", OFFLINE_WAIT_MS);
      if (run.outcome) break;
      const flushCount = this.#flushCount;
      try {
        return await next({ ...attempt, number });
      } catch (error) {
        const mayBeStillWorking = statusOf(error) === 409 && number > 1;
        const verdict = judgeError(error, this.host.transient) || mayBeStillWorking;
        if (verdict !== "pause") retries++;
        if (run.outcome || !verdict || retries > MAX_RETRIES) throw error;
        // A flush since the request left may have come with a new token.
        if (flushCount !== this.#flushCount) continue;
        if (verdict === "pause") await this.#wait(run, "paused", LONGEST);
        else await this.#wait(run, "retrying", retryAfter(error) ?? backoff(retries));
      }
    }
  };

  get #first(): Run | undefined {
    return this.#line.keys().next().value;
  }

  /** Waits for the time to pass, for `flush()`, or for the network to come back. */
  async #wait(run: Run, status: OutboxStatus, ms: number): Promise<void> {
    let wake!: () => void;
    const woken = new Promise<void>((resolve) => (wake = resolve));
    const timer = setTimeout(wake, ms);
    if (status === "offline") globalThis.addEventListener?.("online", wake);
    this.#wakers.add(wake);
    run.on("end", wake);
    this.#setStatus(status);
    await woken;
    clearTimeout(timer);
    globalThis.removeEventListener?.("online", wake);
    this.#wakers.delete(wake);
    if (status !== "retrying" && !run.outcome) this.#setStatus("sending");
  }

  #setStatus(status: OutboxStatus): void {
    this.#status = status;
    this.changes.notify();
  }

  #onEnd(run: Run): void {
    const outcome = run.outcome!;
    if (this.#first === run) this.#status = "sending";
    this.#held.delete(run);
    this.#line.delete(run);
    if (outcome.status === "failed") this.#keep(run, outcome.error);
    for (const go of this.#line.get(this.#first!)?.splice(0) ?? []) go();
    this.#changed();
  }

  #keep(run: Run, error: unknown): void {
    const { engine } = this.host;
    const { action, dependants = [] } = run;
    const identity = run.identity!;
    const uuid = uuidOf(run);
    const retry = async (changed: AnyAction): Promise<Outcome> => {
      if (!this.#keptByUuid.has(uuid)) return aborted(Reason.Dropped);
      const { done } = repeat(engine, changed, identity)!;
      for (const dependant of dependants) dependant.retry();
      return done;
    };
    const faults = engine.timeline.state.model.errors as Fault[];
    this.#keptByUuid.set(uuid, {
      action,
      createdIds: identity.createdIds,
      error: { ...summarize(run.name, error), data: bodyOf(error) },
      dependants,
      fault: faults.findLast((fault) => fault.error === error),
      retry: (changed) => sendOrDefer(changed, () => retry(changed)),
      discard: () => this.#discard(uuid),
    });
    this.kept = [...this.#keptByUuid.values()];
  }

  /** The fault goes too, or it could retry the action again. */
  #discard(uuid: string): void {
    const kept = this.#keptByUuid.get(uuid);
    if (!kept) return;
    this.#keptByUuid.delete(uuid);
    this.kept = [...this.#keptByUuid.values()];
    if (kept.fault) this.host.engine.self.actions.dismiss(kept.fault);
    this.changes.notify();
  }

  #changed(): void {
    this.#runs = undefined;
    this.changes.notify();
  }
}
