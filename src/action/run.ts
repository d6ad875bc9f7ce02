import { DEV } from "../dev.js";
import { Mutation } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import { type Frame, outside, within } from "./call-context.js";
import { now } from "./clock.js";
import type { Engine } from "./engine.js";
import type { FollowUps } from "./follow-ups.js";
import type { Dependant, Identity, Keeper } from "./identity.js";
import { Memo } from "./memo.js";
import type { Flight, Middleware, Owner, Phase } from "./middleware.js";
import { type AnyAction, type Name, quote, toAction } from "./name.js";
import { callEach } from "./notify.js";
import { type Outcome, Reason, abortError, aborted, reasonFor } from "./outcome.js";
import { Places, type WriteOptions, noteBroken } from "./places.js";
import type { GeneratorRunner } from "./runner/generator.js";
import { markUsed } from "./unused.js";

/**
 * The moments of a run that only Marea's own code can listen for.
 *
 * - `hurry`: a later action must not overtake it, so middleware that delays it should start it now.
 * - `admit`: middleware has let it start, and it has not taken its turn yet.
 * - `send`: its first effect starts.
 * - `finish`: it is about to commit, and a listener may still fail it.
 * - `leave`: it has its outcome, and is about to give up its turns.
 */
type Moment = "hurry" | "admit" | "send" | "finish" | "leave";

/** The `id` of the newest run. */
export let newestRun = 0;

function nextRunId(): number {
  newestRun++;
  return newestRun;
}

const FINAL: WriteOptions = { final: true };

/** One dispatch, from being in flight to its outcome. Middleware sees it as a `Flight`. */
export class Run implements Flight {
  readonly id = nextRunId();
  readonly places: Places;
  /** The props at dispatch. `props` has those of when the handler started. */
  dispatchProps: Tree;
  props?: Tree;
  outcome: Outcome | undefined;
  /**
   * Made when the handler first asks for a uuid or a temporary id, unless this run repeats an
   * earlier one.
   */
  identity?: Identity;
  /** When the run's first effect started, and so a request may have left. */
  sent?: number;
  followUps?: FollowUps;
  keeper?: Keeper;
  /** Calls a handler that is not `async`. */
  call?: () => unknown;
  runner?: GeneratorRunner;
  /** The actions that were rolled back with this one, because they needed an id that it made. */
  dependants?: Dependant[];
  /** Development only. */
  declare handler?: unknown;

  #controller?: AbortController;
  #memo?: Memo;
  #listeners?: Partial<Record<Phase | Moment, (() => void)[]>>;

  constructor(
    readonly engine: Engine,
    readonly name: Name,
    public payload: unknown,
    public use: readonly Middleware[],
  ) {
    this.places = new Places(this);
    this.dispatchProps = engine.props;
  }

  get title(): string {
    return `${this.engine.label}: action ${quote(this.name)}`;
  }

  get action(): AnyAction {
    return toAction(this.name, this.payload);
  }

  get owner(): Owner {
    return this.engine.owner;
  }

  get stored(): boolean {
    return !!this.keeper;
  }

  get restored(): boolean {
    return !!this.identity?.origin;
  }

  get memo(): Memo {
    return (this.#memo ??= new Memo(this));
  }

  get signal(): AbortSignal {
    const { signal } = (this.#controller ??= new AbortController());
    if (this.outcome && this.outcome.status !== "done") this.abortSignal(this.outcome.reason);
    return signal;
  }

  /** Resolves to the outcome. */
  get done(): Promise<Outcome> {
    if (this.outcome) return Promise.resolve(this.outcome);
    return new Promise((resolve) => this.on("end", () => resolve(this.outcome!)));
  }

  /** Adds a middleware outside all the others. */
  wrap(middleware: Middleware): void {
    this.use = [middleware, ...this.use];
  }

  on(phase: Phase | Moment, listener: () => void): void {
    if (!this.outcome) ((this.#listeners ??= {})[phase] ??= []).push(listener);
    else if (phase === "end") listener();
  }

  trace(phase: Phase): void {
    this.engine.trace(this, phase);
    for (const { engine } of this.places.away) engine.trace(this, phase);
    this.#tell(phase);
  }

  /** Asks the middleware that delays this run to start it now. */
  hurry(): void {
    this.#tell("hurry");
  }

  /** Middleware has let the run start. */
  admit(): void {
    this.#tell("admit");
  }

  /** Notes that an effect is about to start. */
  send(at = now()): void {
    if (this.sent) return;
    this.sent = at;
    this.#tell("send");
  }

  /**
   * Starts an invocation of the handler. The first invocation takes the action's turn in the
   * timeline.
   */
  invoke(): void {
    if (!this.props) {
      this.props = this.engine.props;
      this.places.home.take();
      this.trace("start");
    }
    this.#memo?.rewind();
    this.followUps?.cancel();
    this.trace("invoke");
  }

  frame(kind: Frame["kind"]): Frame {
    return { kind, run: this, props: kind === "effect" ? this.engine.props : this.props! };
  }

  inRecipe<T>(fn: () => T): T {
    return within(this.frame("recipe"), fn);
  }

  broke(error: unknown): void {
    noteBroken(this, error);
  }

  /** A list replaces the uncommitted mutations. A single mutation is added to them. */
  write(change: Mutation | Mutation[]): void {
    if (this.#write(change)) this.#changed("mutate");
  }

  show(mutation: Mutation): void {
    if (!(mutation instanceof Mutation)) {
      throw new TypeError(`${this.title}: show() takes a mutation, as produce() makes.`);
    }
    if (DEV) markUsed(this, mutation);
    if (this.#write(undefined, { shown: mutation })) this.#changed("mutate");
  }

  /** Makes the mutations final and gives up the run's turns. The action goes on. */
  commit(change: Mutation | Mutation[]): void {
    if (this.#write(change, FINAL)) this.#changed("commit");
  }

  /** Commits a recipe from a `finally` block, after the action has been aborted. */
  commitLate(mutation: Mutation): void {
    if (this.id <= this.engine.clearedAt) return;
    try {
      this.places.home.write(mutation, FINAL);
    } catch (error) {
      console.error(error);
    }
    this.#changed("commit");
  }

  /** The handler has thrown an error. */
  threw(error: unknown): void {
    if (this.outcome || !this.keeper?.handleError(error)) this.fail(error);
  }

  finish(value: unknown, change?: Mutation | Mutation[]): void {
    this.#tell("finish");
    if (!this.#write(change, FINAL)) return;
    this.#end({ status: "done", value: value instanceof Mutation ? undefined : value });
  }

  abort(reason = Reason.Aborted): void {
    this.#end(aborted(reason));
  }

  fail(error: unknown, reason = reasonFor(error)): void {
    this.#end({ status: "failed", reason, error });
  }

  abortSignal(reason: Reason): void {
    if (this.#controller?.signal.aborted === false) this.#controller.abort(abortError(reason));
  }

  #tell(moment: Phase | Moment): void {
    const listeners = this.#listeners?.[moment];
    if (listeners) callEach(listeners, undefined);
  }

  /** Returns whether the action is still in flight afterwards. */
  #write(change?: Mutation | Mutation[], options?: WriteOptions): boolean {
    if (this.outcome) return false;
    try {
      this.places.write(change, options);
      return !this.outcome;
    } catch (error) {
      this.fail(error);
      return false;
    }
  }

  #changed(phase: Phase): void {
    outside(() => {
      this.trace(phase);
      this.engine.flush();
      for (const { engine } of this.places.away) engine.flush();
    });
  }

  #end(outcome: Outcome): void {
    if (this.outcome) return;
    this.outcome = outcome;
    const { places } = this;
    this.#tell("leave");
    places.leave();
    outside(() => {
      if (outcome.status !== "done") this.followUps?.cancel();
      for (const { engine } of places.away) engine.release(this);
      this.engine.conclude(this);
      for (const { engine } of places.away) engine.flush();
      if (outcome.status !== "done") this.runner?.unwind();
      this.#listeners = undefined;
      this.followUps?.release();
    });
  }
}
