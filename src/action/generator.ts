import { DEV } from "../dev.js";
import { Commit, Mutation } from "../model/mutation.js";
import { within } from "./ambient.js";
import { callEffect, startEffect } from "./effect.js";
import { Io, Wait } from "./io.js";
import type { Run } from "./run.js";
import { badYield, unwind } from "./steps.js";

const MAX_INVOCATIONS = 1000;
const MAX_YIELDS = 1_000_000;

/** One `io`, across all invocations. */
interface Effect {
  state: "running" | "resolved" | "rejected";
  value?: unknown;
  mutation?: Mutation;
}

/** One call of the handler. */
class Invocation {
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

  constructor(readonly steps: Generator) {}

  get changes(): Mutation[] {
    return this.mutations.concat(this.effects.flatMap((effect) => effect.mutation ?? []));
  }
}

/**
 * Runs a generator handler. An invocation that was given `undefined` for an effect is
 * provisional: when the value is in, a new invocation replaces it.
 */
export class GeneratorRunner {
  readonly #run: Run;
  readonly #call: () => Generator;
  /** The effects that have been reached and not started. */
  readonly #reached: [Io<unknown>, Effect][] = [];
  #current: Invocation;
  #invocations = 1;
  #commits = 0;
  #inBody = false;

  constructor(run: Run, first: Generator, call: () => Generator) {
    this.#run = run;
    this.#call = call;
    this.#current = new Invocation(first);
    // A generator that ends its own action cannot be closed until it has yielded.
    run.unwind = () => this.#inBody || unwind(run, this.#current.steps);
  }

  /** Runs the handler until it returns or waits. Then applies its mutations and starts effects. */
  resume(from?: Effect): void {
    const run = this.#run;
    const current = this.#current;
    current.awaited = undefined;
    try {
      for (let yields = 0; !current.awaited; yields++) {
        if (yields > MAX_YIELDS) throw new RangeError(`${run.title} yields in an endless loop.`);
        const { done, value } = this.#step(from);
        if (run.outcome) return unwind(run, current.steps);
        from = this.#take(value, done);
        if (run.outcome) return;
        if (run.memo.misled) return this.#invokeAgain();
        if (done) break;
      }
      run.memo.review(!current.awaited);
    } catch (error) {
      return run.fail(error);
    }

    if (!current.awaited && !current.guessed.size) {
      return run.finish(current.value, current.changes);
    }
    run.write(current.changes);
    const { props } = run.engine;
    for (const [io, effect] of this.#reached.splice(0)) {
      startEffect(
        run,
        { kind: "io", key: io.key },
        (task) => callEffect(run, io.effect, task, props),
        (resolved, result) => this.#settle(effect, resolved, result),
      );
    }
  }

  #step(from: Effect | undefined): IteratorResult<unknown> {
    const { steps } = this.#current;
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
  #take(value: unknown, done: unknown): Effect | undefined {
    const run = this.#run;
    const current = this.#current;
    const io = value instanceof Wait ? value.io : value;
    if (DEV) run.engine.unused!.delete(io);

    if (io instanceof Io) {
      const reach = (): Effect => {
        const effect: Effect = { state: "running" };
        this.#reached.push([io, effect]);
        return effect;
      };
      const effect = run.memo.recall("io", io.key, reach, io.effect, io.site);
      const running = effect.state === "running";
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

  #settle(effect: Effect, resolved: boolean, result: unknown): void {
    const run = this.#run;
    const current = this.#current;
    effect.state = resolved ? "resolved" : "rejected";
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
      if (this.#invocations++ > MAX_INVOCATIONS) {
        throw new RangeError(`${run.title} still reaches a new io after 1,000 invocations.`);
      }
      run.invoke();
      this.#current = new Invocation(within(run.frame("body"), this.#call));
    } catch (error) {
      return run.fail(error);
    }
    this.resume();
  }
}
