import { outside } from "../action/call-context.js";
import type { Inputs, Owner } from "../action/middleware.js";
import {
  type AnyAction,
  Lifecycle,
  type Name,
  isDistributed,
  isLifecycle,
} from "../action/name.js";
import { type Outcome, Reason, abortError } from "../action/outcome.js";
import type { Run } from "../action/run.js";
import type { StoreEngine } from "./store-engine.js";
import { page } from "../scope/scope.js";

/**
 * Whether a store is mounted, and all that starts and stops with that. Middleware sees this as its
 * `Owner`.
 */
export class StoreOwner implements Owner {
  mounted = false;
  disposed = false;

  readonly #engine: StoreEngine;
  readonly #heard = new WeakSet<AnyAction>();
  #controller?: AbortController;
  #mountRun?: Run;
  #held?: (() => void)[];

  constructor(engine: StoreEngine) {
    this.#engine = engine;
  }

  get inputs(): Inputs {
    const { timeline, props, context } = this.#engine;
    return { model: timeline.state.model, props, context };
  }

  get signal(): AbortSignal {
    return (this.#controller ??= new AbortController()).signal;
  }

  dispatch(action: AnyAction): Promise<Outcome> {
    return this.#engine.dispatch(action);
  }

  report(name: Name, error: unknown): void {
    this.#engine.report(name, error);
  }

  running(name?: Name): boolean {
    return this.#engine.running(name);
  }

  watch(listener: () => void): () => void {
    return this.#engine.subscribe(listener);
  }

  /**
   * Holds back all that a server would not have done, so that the first render matches the
   * server's.
   */
  hold(): void {
    this.#held ??= [];
  }

  release(): void {
    const held = this.#held;
    this.#held = undefined;
    for (const start of held ?? []) outside(start);
  }

  whenLive(start: () => void): void {
    if (this.#held) this.#held.push(start);
    else if (!this.#engine.host.inert) start();
  }

  mount(): void {
    this.mounted = true;
    this.#mountRun = this.#engine.lifecycle(Lifecycle.Mount);
  }

  /** Joins the scope, and runs the middleware's `mount` hooks. */
  join(): void {
    const engine = this.#engine;
    const join = (): void => {
      if (!this.mounted) return;
      for (const addOn of engine.addOns) addOn.mount();
      if ([...engine.routes.keys()].some(isDistributed)) page.receivers.add(engine);
      for (const [name, route] of engine.routes) {
        if (isLifecycle(name)) continue;
        for (const middleware of engine.chain(route)) {
          try {
            middleware.mount?.(this, name);
          } catch (error) {
            engine.report(name, error);
          }
        }
      }
      this.catchUp();
    };
    this.whenLive(() => outside(join));
  }

  /** Runs the scope's retained actions that this store has not had. */
  catchUp(): void {
    const engine = this.#engine;
    for (const action of engine.scope("broadcast").retained.values()) {
      void outside(() => engine.receive(action));
    }
  }

  /** Returns `true` the first time that this store is offered a distributed action. */
  accepts(action: AnyAction): boolean {
    if (this.disposed || this.#heard.has(action)) return false;
    this.#heard.add(action);
    return true;
  }

  /** Undoes `join`. */
  leave(): void {
    const controller = this.#controller;
    this.#controller = undefined;
    page.receivers.delete(this.#engine);
    outside(() => controller?.abort(abortError(Reason.Unmounted)));
  }

  unmount(): void {
    const engine = this.#engine;
    const survives = (run: Run): boolean =>
      run.name === Lifecycle.Unmount ||
      run.places.away.length > 0 ||
      run.use.some((middleware) => middleware.keepAlive);
    this.mounted = false;
    // Leave first, or `use.reactive` would answer each rollback with a new dispatch.
    this.leave();
    engine.abort((run) => !survives(run), Reason.Unmounted);
    const mountRun = this.#mountRun;
    if (mountRun?.outcome) mountRun.abortSignal(Reason.Unmounted);
    this.#mountRun = undefined;
    engine.lifecycle(Lifecycle.Unmount);
  }
}
