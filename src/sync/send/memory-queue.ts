/** The queue of a `sync` that has no storage. */
import {
  type AddOn,
  type AnyAction,
  type Fault,
  type Middleware,
  Notifier,
  type Outcome,
  Reason,
  type Run,
  aborted,
  isObject,
  repeat,
  sendOrDefer,
  summarize,
  uuidOf,
} from "../../extension.js";
import type { Delivery } from "../../network/delivery.js";
import { type OutboxStatus, Sender } from "../../network/sender.js";
import { bodyOf } from "../../network/transient.js";
import type { KeptAction, KeptError, Queue, QueueHost } from "./queue.js";

const MAX_RETRIES = 3;
const NETWORK_EVENTS = ["online", "offline"];

export class MemoryQueue extends Sender<Run> implements Queue, AddOn, Middleware {
  readonly name = "sync";
  readonly changes = new Notifier();
  readonly ready = Promise.resolve();
  readonly isReady = true;
  readonly unsendableCount = 0;
  kept: readonly (KeptAction & { fault?: Fault })[] = [];
  /** The actions that have started, in order, each with its place. */
  readonly #line = new Map<Run, number>();
  /** The actions that middleware has not let start. */
  readonly #held = new Set<Run>();
  /** The kept actions and their dependants, by uuid. */
  readonly #keptActions = new Map<string, AnyAction>();
  readonly #notes = new Map<string, unknown>();
  #admittedCount = 0;

  constructor(private readonly host: QueueHost) {
    const { parallel, transient } = host;
    const claimsOf = ({ action, identity }: Run) =>
      parallel!.claimsOf({ action, createdIds: identity?.createdIds });
    super({ transient, maxRetries: MAX_RETRIES }, parallel && { ...parallel, claimsOf });
    host.engine.addOns.add(this);
    for (const type of NETWORK_EVENTS) globalThis.addEventListener?.(type, this);
  }

  override get status(): OutboxStatus {
    return this.#line.size ? super.status : "idle";
  }

  orderOf(run: Run): number {
    return this.#line.get(run) ?? Infinity;
  }

  isSent(run: Run): boolean {
    return !!run.sent;
  }

  noteOf(run: Run): unknown {
    return this.#notes.get(uuidOf(run));
  }

  async setNote(run: Run, note: unknown): Promise<void> {
    this.#notes.set(uuidOf(run), note);
  }

  keptAction(uuid: string): AnyAction | undefined {
    return this.#keptActions.get(uuid);
  }

  rewrite(uuid: string, action: AnyAction, error?: KeptError): void {
    this.#keptActions.set(uuid, action);
    const rewritten = <T extends { uuid: string }>(one: T, change: object): T =>
      one.uuid === uuid ? { ...one, ...change } : one;
    this.kept = this.kept.map((kept) => ({
      ...rewritten(kept, { action, error: error ?? kept.error }),
      dependants: kept.dependants.map((dependant) => rewritten(dependant, { action })),
    }));
    this.changes.notify();
  }

  forget(uuid: string): void {
    this.#notes.delete(uuid);
    this.#release(uuid);
  }

  secure(): boolean {
    return !this.#line.size && !this.#held.size;
  }

  async end(): Promise<void> {
    this.detach();
  }

  detach(): void {
    for (const type of NETWORK_EVENTS) globalThis.removeEventListener?.(type, this);
    this.host.engine.abort(() => true);
    for (const { discard } of this.kept) discard();
  }

  handleEvent(event: Event): void {
    this.onNetworkChange(event);
  }

  mount(): void {}

  enclose(run: Run): void {
    if (!this.host.names.has(run.name)) return;
    this.#release(uuidOf(run));
    this.#held.add(run);
    run.wrap(this);
    run.on("admit", () => {
      this.#held.delete(run);
      for (const earlier of this.#held) if (earlier.id < run.id) earlier.hurry();
      this.#admittedCount++;
      this.#line.set(run, this.#admittedCount);
      this.onChange();
    });
    run.on("send", () => this.onChange());
    run.on("end", () => this.#onEnd(run));
  }

  effect: Middleware["effect"] = (run, attempt, next) =>
    this.send(run as Run, run as Run, attempt, next);

  protected firstItems(): Run[] {
    const [first] = this.#line.keys();
    return first ? [first] : [];
  }

  protected laneOf(): Iterable<Run> {
    return this.#line.keys();
  }

  protected maySend(): boolean {
    return true;
  }

  protected takeTurn(
    _: Delivery<Run>,
    attempt: () => Promise<PromiseSettledResult<unknown>>,
  ): Promise<PromiseSettledResult<unknown>> {
    return attempt();
  }

  protected onChange(): void {
    this.changes.notify();
  }

  #onEnd(run: Run): void {
    const outcome = run.outcome!;
    this.#held.delete(run);
    this.#line.delete(run);
    if (outcome.status === "failed") this.#keep(run, outcome.error);
    else this.#notes.delete(uuidOf(run));
    this.wakeLaneOf(run);
    this.onChange();
  }

  #keep(run: Run, error: unknown): void {
    const { engine } = this.host;
    const { action, dependants: fallen = [] } = run;
    const identity = run.identity!;
    const uuid = uuidOf(run);
    const dependants = fallen.map((one) => ({ ...one, uuid: one.uuid ?? "" }));
    const retry = async (): Promise<Outcome> => {
      if (!this.#keptActions.has(uuid)) return aborted(Reason.Dropped);
      const { done } = repeat(engine, action, identity)!;
      for (const dependant of dependants) dependant.retry();
      return done;
    };
    const all = [{ uuid, action }, ...dependants];
    for (const one of all) this.#keptActions.set(one.uuid, one.action);
    const faults = engine.timeline.state.model.errors as Fault[];
    const fields = isObject(error) ? (error.fields as KeptError["fields"]) : undefined;
    const kept = {
      uuid,
      action,
      dependants,
      createdIds: identity.createdIds,
      error: { ...summarize(run.name, error), data: bodyOf(error), fields },
      fault: faults.findLast((fault) => fault.error === error),
      retry: () => sendOrDefer(action, retry),
      discard: () => all.forEach((one) => this.forget(one.uuid)),
    };
    this.kept = [...this.kept, kept];
  }

  /** The fault goes too, or it could retry the action again. */
  #release(uuid: string): void {
    const kept = this.#keptActions.delete(uuid) && this.kept.find((one) => one.uuid === uuid);
    if (!kept) return;
    this.kept = this.kept.filter((other) => other !== kept);
    if (kept.fault) this.host.engine.self.actions.dismiss(kept.fault);
    this.onChange();
  }
}
