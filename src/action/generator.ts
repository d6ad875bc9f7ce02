import { DEV } from "../dev.js";
import { Commit, Mutation } from "../model/mutation.js";
import { within } from "./ambient.js";
import { callEffect, startEffect } from "./effect.js";
import { Io, Wait } from "./io.js";
import { Memo } from "./memo.js";
import type { Run } from "./run.js";
import { badYield, unwind } from "./steps.js";

const MAX_INVOCATIONS = 1000;
const MAX_YIELDS = 1_000_000;

/** One `io`, across all invocations. */
export interface Effect {
  state: "running" | "resolved" | "rejected";
  value?: unknown;
  mutation?: Mutation;
  /** The newest invocation that reached it. An effect that waits takes its function from there. */
  by: Invocation;
  io: Io<unknown>;
  /** For the calls of `once` inside it. */
  readonly memo: Memo;
  /** How many effects had settled when it started, and when it had settled itself. */
  started?: number;
  settled?: number;
}

/** One call of the handler. */
class Invocation {
  readonly steps: Generator;
  /** What it has yielded and returned. */
  mutations: Mutation[] = [];
  /** The effects of its plain `yield`s, in order. */
  effects: Effect[] = [];
  /** Those that were still running, for which it was given `undefined`. */
  readonly guessed = new Set<Effect>();
  /** The effect of the `yield*` at which it is waiting. */
  awaited?: Effect;
  commits = 0;
  value: unknown;

  /** A plain function that returns an `io` waits for it. */
  constructor(result: unknown) {
    this.steps = (result instanceof Io ? result[Symbol.iterator]() : result) as Generator;
  }

  get changes(): Mutation[] {
    return this.mutations.concat(this.effects.flatMap((effect) => effect.mutation ?? []));
  }
}

/**
 * Runs a generator handler. An invocation that was given `undefined` for an effect is
 * provisional: when the value is in, a new invocation replaces it.
 */
export class GeneratorRunner {
  current: Invocation;
  /** The effects that have been reached and not started. */
  readonly reached: Effect[] = [];

  /** Counts those that the handler's own effects have caused. */
  invocations = 1;

  readonly #run: Run;
  #commits = 0;
  #settled = 0;
  #inBody = false;

  constructor(run: Run, first: unknown) {
    this.#run = run;
    this.current = new Invocation(first);
  }

  /** Runs the handler until it returns or waits, and then proceeds. */
  resume(from?: Effect): void {
    const run = this.#run;
    const { current } = this;
    current.awaited = undefined;
    try {
      for (let yields = 0; !current.awaited; yields++) {
        if (yields > MAX_YIELDS) throw new RangeError(`${run.title} yields in an endless loop.`);
        const { done, value } = this.step(from);
        if (run.outcome) return this.unwind();
        if (DEV) run.engine.unused!.delete(value);
        if (value instanceof Mutation) value.onYield?.();
        // That may have had another invocation take over.
        if (current !== this.current) return;
        from = this.take(value, done);
        if (run.outcome) return;
        if (run.memo.misled) return this.#invokeAgain();
        if (done) break;
      }
      run.memo.review(!current.awaited);
    } catch (error) {
      return run.threw(error);
    }
    this.proceed();
  }

  /** Applies the mutations of an invocation that has returned or waits, and starts its effects. */
  proceed(): void {
    const run = this.#run;
    const { current } = this;
    if (!current.awaited && !current.guessed.size) {
      return run.finish(current.value, current.changes);
    }
    run.write(current.changes);
    const { props } = run.engine;
    for (const effect of this.reached.splice(0)) {
      effect.started = this.#settled;
      startEffect(
        run,
        { kind: "io", key: effect.io.key },
        (task) => callEffect(run, effect.io.effect, task, props),
        (resolved, result) => this.#settle(effect, resolved, result),
        effect.memo,
      );
    }
  }

  /** Puts a new invocation in the place of the current one. It has taken no step yet. */
  restart(): void {
    const run = this.#run;
    run.invoke();
    this.current = new Invocation(within(run.frame("body"), run.call!));
  }

  step(from: Effect | undefined): IteratorResult<unknown> {
    const { steps } = this.current;
    this.#inBody = true;
    try {
      return within(this.#run.frame("body"), function stepHandler() {
        return from?.state === "rejected" ? steps.throw(from.value) : steps.next(from?.value);
      });
    } finally {
      this.#inBody = false;
    }
  }

  /** Handles what the handler yielded or returned. Gives the effect that it resumes from. */
  take(value: unknown, done: unknown): Effect | undefined {
    const run = this.#run;
    const { current } = this;
    const io = value instanceof Wait ? value.io : value;
    if (DEV) run.engine.unused!.delete(io);

    if (io instanceof Io) {
      const reach = (): Effect => {
        const effect: Effect = { state: "running", by: current, io, memo: new Memo(run) };
        this.reached.push(effect);
        return effect;
      };
      const effect = run.memo.recall("io", io.key, reach, io.effect, io.site);
      const running = effect.state === "running";
      effect.by = current;
      effect.io = io;
      if (value === io) {
        current.effects.push(effect);
        if (running) current.guessed.add(effect);
      } else if (running) current.awaited = effect;
      else if (effect.mutation) current.mutations.push(effect.mutation);
      if (done && effect.state === "rejected") throw effect.value;
      return effect;
    }

    if (value instanceof Mutation) current.mutations.push(value);
    else if (done) current.value = value;
    else if (value != null) throw badYield(run, value);

    // While it goes on a guess, nothing that it does can be final.
    if (value instanceof Commit && !current.guessed.size) {
      const mutations = current.changes;
      current.mutations = [];
      current.effects = [];
      // An earlier invocation may have made this commit already.
      if (++current.commits > this.#commits) {
        this.#commits++;
        run.commit(mutations);
      }
    }
    return undefined;
  }

  /** Closes a generator that is cut off. One that ends its own action has to yield first. */
  unwind(): void {
    if (!this.#inBody) unwind(this.#run, this.current.steps);
  }

  #settle(effect: Effect, resolved: boolean, result: unknown): void {
    const run = this.#run;
    const { current } = this;
    effect.state = resolved ? "resolved" : "rejected";
    effect.settled = ++this.#settled;
    if (resolved && result instanceof Mutation) effect.mutation = result;
    else effect.value = result;
    if (DEV) run.engine.unused!.delete(result);

    if (effect === current.awaited) {
      if (effect.mutation) current.mutations.push(effect.mutation);
      this.resume(effect);
    } else if (current.guessed.delete(effect)) {
      if (!resolved || !current.guessed.size) this.#invokeAgain();
      else if (effect.mutation) run.write(current.changes);
    }
  }

  #invokeAgain(): void {
    const run = this.#run;
    try {
      if (this.invocations++ > MAX_INVOCATIONS) {
        throw new RangeError(`${run.title} still reaches a new io after 1,000 invocations.`);
      }
      this.restart();
    } catch (error) {
      return run.fail(error);
    }
    this.resume();
  }
}
