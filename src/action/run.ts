import { DEV } from "../dev.js";
import { Mutation } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import { type Frame, callEach, outside, within } from "./ambient.js";
import { now } from "./clock.js";
import type { Engine } from "./engine.js";
import type { FollowUps } from "./follow-ups.js";
import { Memo } from "./memo.js";
import type { Flight, Middleware, Owner, Phase } from "./middleware.js";
import { type AnyAction, type Name, quote } from "./name.js";
import { type Outcome, Reason, abortError, aborted, reasonFor } from "./outcome.js";
import { Places, noteBroken } from "./places.js";
import type { GeneratorRunner } from "./generator.js";
import type { Identity, Keeper } from "./identity.js";

/**
 * The moments that only Marea's own parts hear of: its first effect starts; it is about to be done,
 * and may yet be failed; it has its outcome, and is about to leave its places.
 */
type Moment = "send" | "finish" | "leave";

/** The `id` of the newest run. */
export let newestRun = 0;

/** One dispatch, from being in flight to its outcome. Middleware sees it as a `Flight`. */
export class Run implements Flight {
  readonly id = ++newestRun;
  readonly places: Places;
  /** The props at dispatch, and when the handler started. */
  dispatchProps: Tree;
  props?: Tree;
  outcome: Outcome | undefined;
  /** Made when the handler asks for a part of it, unless this repeats an earlier dispatch. */
  identity?: Identity;
  /** When its first effect started, and so a request may have left. */
  sent?: number;
  followUps?: FollowUps;
  keeper?: Keeper;
  /** Calls a handler that is not `async`. */
  call?: () => unknown;
  runner?: GeneratorRunner;
  /** The actions that were taken back with this one, each with what dispatches it again. */
  fallen?: [action: AnyAction, again: () => unknown][];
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

  /** Puts a middleware outside all others. */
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

  /** An effect is about to start. */
  send(at = now()): void {
    if (this.sent) return;
    this.sent = at;
    this.#tell("send");
  }

  /** Starts an invocation of the handler. The first one takes the action's place in line. */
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

  /** A list replaces the provisional mutations, and a single one is added. */
  write(change: Mutation | Mutation[]): void {
    if (this.#write(change)) this.#changed("mutate");
  }

  show(mutation: Mutation): void {
    if (!(mutation instanceof Mutation)) {
      throw new TypeError(`${this.title}: show() takes a mutation, as produce() makes.`);
    }
    if (DEV) this.engine.unused!.delete(mutation);
    if (this.#write(undefined, false, mutation)) this.#changed("mutate");
  }

  /** Makes the mutations final and gives up the place in line. The action goes on. */
  commit(change: Mutation | Mutation[]): void {
    if (this.#write(change, true)) this.#changed("commit");
  }

  /** Commits a recipe from a `finally` block, after the action has been cut off. */
  commitLate(mutation: Mutation): void {
    if (this.id <= this.engine.clearedAt) return;
    try {
      this.places.home.write(mutation, true);
    } catch (error) {
      console.error(error);
    }
    this.#changed("commit");
  }

  /** The handler has let an error out. */
  threw(error: unknown): void {
    if (this.outcome || !this.keeper?.rescues(error)) this.fail(error);
  }

  finish(value: unknown, change?: Mutation | Mutation[]): void {
    this.#tell("finish");
    if (!this.#write(change, true)) return;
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

  /** Says whether the action survived. */
  #write(change?: Mutation | Mutation[], final?: boolean, shown?: Mutation): boolean {
    if (this.outcome) return false;
    try {
      this.places.write(change, final, shown);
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
