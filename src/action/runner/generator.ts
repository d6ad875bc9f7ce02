import { DEV } from "../../dev.js";
import { Commit, Mutation } from "../../model/mutation.js";
import { within } from "../call-context.js";
import { Io, Wait } from "../io.js";
import { Memo } from "../memo.js";
import type { Run } from "../run.js";
import { markUsed } from "../unused.js";
import { type EffectResult, callEffect, startEffect } from "./effect.js";
import { badYield, unwind } from "./steps.js";

const MAX_INVOCATIONS = 1000;
const MAX_YIELDS = 1_000_000;

/** One `io`, across all invocations. */
export interface Effect {
  state: "running" | "resolved" | "rejected";
  value?: unknown;
  mutation?: Mutation;
  /**
   * The newest invocation that reached this effect. An effect that has not started uses that
   * invocation's function.
   */
  invocation: Invocation;
  io: Io<unknown>;
  /** Remembers the calls of `once` inside the effect. */
  readonly memo: Memo;
  /**
   * How many of the run's effects had settled when this one started, and when it had settled
   * itself.
   */
  started?: number;
  settled?: number;
}

/** One call of the handler. */
class Invocation {
  readonly steps: Generator;
  /** The mutations that this invocation has yielded and returned. */
  mutations: Mutation[] = [];
  /** The effects of its plain `yield`s, in order. */
  effects: Effect[] = [];
  /** The effects that were still running, for which this invocation was given `undefined`. */
  readonly guessed = new Set<Effect>();
  /** The effect of the `yield*` at which this invocation is waiting. */
  awaited?: Effect;
  commits = 0;
  value: unknown;

  /** A plain function that returns an `io` is treated as a generator that waits for it. */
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

  /** How often the handler has been invoked because one of its own effects settled. */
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
        const step = this.step(from);
        const { done, value } = step;
        if (run.outcome) return this.unwind();
        if (DEV) markUsed(run, value);
        if (value instanceof Mutation) value.identifies?.apply();
        // Identifying an id invokes the handler again, and that invocation has then taken over.
        if (current !== this.current) return;
        from = this.take(step);
        if (run.outcome) return;
        if (run.memo.hasGuessedWrong) return this.#invokeAgain();
        if (done) break;
      }
      run.memo.review({ returned: !current.awaited });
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
        (result) => this.#settle(effect, result),
        effect.memo,
      );
    }
  }

  /** Replaces the current invocation with a new one, which has taken no step yet. */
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

  /**
   * Handles what the handler yielded or returned. Returns the effect whose value the handler gets
   * next.
   */
  take({ done, value }: IteratorResult<unknown>): Effect | undefined {
    const run = this.#run;
    const { current } = this;
    const io = value instanceof Wait ? value.io : value;
    if (DEV) markUsed(run, io);

    if (io instanceof Io) {
      const reach = (): Effect => {
        const effect: Effect = { state: "running", invocation: current, io, memo: new Memo(run) };
        this.reached.push(effect);
        return effect;
      };
      const effect = run.memo.recall("io", io.key, reach, io.effect, io.site);
      const running = effect.state === "running";
      effect.invocation = current;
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

    // An invocation that was given `undefined` for an effect will be replaced, so it must not
    // commit.
    if (value instanceof Commit && !current.guessed.size) {
      const mutations = current.changes;
      current.mutations = [];
      current.effects = [];
      // An earlier invocation may have made this commit already.
      current.commits++;
      if (current.commits > this.#commits) {
        this.#commits++;
        run.commit(mutations);
      }
    }
    return undefined;
  }

  /**
   * Closes the generator of an aborted action. A generator that aborts itself is closed at its next
   * `yield`.
   */
  unwind(): void {
    if (!this.#inBody) unwind(this.#run, this.current.steps);
  }

  #settle(effect: Effect, { resolved, result }: EffectResult): void {
    const run = this.#run;
    const { current } = this;
    effect.state = resolved ? "resolved" : "rejected";
    this.#settled++;
    effect.settled = this.#settled;
    if (resolved && result instanceof Mutation) effect.mutation = result;
    else effect.value = result;
    if (DEV) markUsed(run, result);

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
      if (this.invocations > MAX_INVOCATIONS) {
        throw new RangeError(`${run.title} still reaches a new io after 1,000 invocations.`);
      }
      this.invocations++;
      this.restart();
    } catch (error) {
      return run.fail(error);
    }
    this.resume();
  }
}
