import { DEV } from "../dev.js";
import type { Author, Entry } from "../model/entry.js";
import { Mutation } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import { type Frame, callEach, outside, within } from "./ambient.js";
import { type FollowUp, runFollowUps } from "./follow-ups.js";
import { Memo } from "./memo.js";
import type { Flight, Middleware, Owner, Phase } from "./middleware.js";
import { type Name, quote } from "./name.js";
import { type Outcome, Reason, abortError, aborted, reasonFor } from "./outcome.js";
import type { Stage } from "./stage.js";

let runs = 0;

/** One dispatch, from being in flight to its outcome: its place in line, and how it ends. */
export class Run implements Flight, Author {
  readonly id = ++runs;
  outcome: Outcome | undefined;
  /** The model and props at its start. */
  model?: Tree;
  props?: Tree;
  /** Set by the handler's runner, to close a generator that is cut off. */
  unwind?: () => void;

  #entry?: Entry;
  #controller?: AbortController;
  #memo?: Memo;
  #followUps?: FollowUp[];
  #listeners?: Partial<Record<Phase, (() => void)[]>>;

  constructor(
    readonly stage: Stage,
    readonly name: Name,
    readonly payload: unknown,
    readonly use: readonly Middleware[],
  ) {}

  get title(): string {
    return `${this.stage.label}: action ${quote(this.name)}`;
  }

  get owner(): Owner {
    return this.stage.owner;
  }

  get memo(): Memo {
    return (this.#memo ??= new Memo());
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

  on(phase: Phase, listener: () => void): void {
    if (!this.outcome) ((this.#listeners ??= {})[phase] ??= []).push(listener);
    else if (phase === "end") listener();
  }

  trace(phase: Phase): void {
    this.stage.trace(this, phase);
    const listeners = this.#listeners?.[phase];
    if (listeners) callEach(listeners, undefined);
  }

  /** Starts an invocation of the handler. The first one takes the action's place in line. */
  invoke(): void {
    if (!this.model) {
      this.model = this.stage.timeline.state.model;
      this.props = this.stage.props;
      this.#entry = this.stage.timeline.open(this);
      this.trace("start");
    }
    this.#memo?.rewind();
    this.#cancelFollowUps();
    this.trace("invoke");
  }

  frame(kind: Frame["kind"]): Frame {
    if (kind !== "effect") return { kind, run: this, model: this.model!, props: this.props! };
    const { timeline, props } = this.stage;
    return { kind, run: this, model: (this.#entry?.before ?? timeline.state).model, props };
  }

  inRecipe<T>(fn: () => T): T {
    return within(this.frame("recipe"), fn);
  }

  /** Replaces the provisional mutations. */
  set(mutations: Mutation[]): void {
    if (this.#write(mutations)) this.#changed("mutate");
  }

  /** Adds a provisional mutation. */
  add(mutation: Mutation): void {
    if (this.#write(mutation)) this.#changed("mutate");
  }

  show(mutation: Mutation): void {
    if (!(mutation instanceof Mutation)) {
      throw new TypeError(`${this.title}: show() takes a mutation, as produce() makes.`);
    }
    if (DEV) this.stage.unused!.delete(mutation);
    if (this.outcome) return;
    (this.#entry ??= this.stage.timeline.open(this)).shown = mutation;
    if (this.#write()) this.#changed("mutate");
  }

  /** Makes the mutations final and gives up the place in line. The action goes on. */
  commit(mutations: Mutation | Mutation[]): void {
    if (this.#write(mutations, true)) this.#changed("commit");
  }

  /** Commits a recipe from a `finally` block, after the action has been cut off. */
  commitLate(mutation: Mutation): void {
    const { timeline } = this.stage;
    try {
      timeline.add(timeline.open(this), mutation, true);
    } catch (error) {
      console.error(error);
    }
    this.#changed("commit");
  }

  finish(value: unknown, mutations?: Mutation | Mutation[]): void {
    if (!this.#write(mutations, true)) return;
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

  /** Keeps something for after the commit. */
  defer(followUp: FollowUp): void {
    if (this.outcome) followUp.cancel();
    else (this.#followUps ??= []).push(followUp);
  }

  releaseFollowUps(): void {
    const followUps = this.#followUps;
    this.#followUps = undefined;
    if (followUps) runFollowUps(followUps);
  }

  #cancelFollowUps(): void {
    this.#followUps?.splice(0).forEach((followUp) => followUp.cancel());
  }

  /** A list replaces the mutations and a single one is added. Says whether the action survived. */
  #write(change?: Mutation | Mutation[], final?: boolean): boolean {
    if (this.outcome) return false;
    const { timeline } = this.stage;
    const entry = this.#entry ?? timeline.open(this);
    this.#entry = final ? undefined : entry;
    try {
      if (Array.isArray(change)) timeline.set(entry, change, final);
      else timeline.add(entry, change, final);
      return true;
    } catch (error) {
      this.fail(error);
      return false;
    }
  }

  #changed(phase: Phase): void {
    outside(() => {
      this.trace(phase);
      this.stage.flush();
    });
  }

  #end(outcome: Outcome): void {
    if (this.outcome) return;
    this.outcome = outcome;
    if (this.#entry) this.stage.timeline.remove(this.#entry);
    outside(() => {
      if (outcome.status !== "done") this.#cancelFollowUps();
      this.stage.conclude(this);
      if (outcome.status !== "done") this.unwind?.();
      this.#entry = this.#listeners = this.unwind = undefined;
      this.releaseFollowUps();
    });
  }
}
