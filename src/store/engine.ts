import { callEach, outside } from "../action/ambient.js";
import type { Middleware, Phase } from "../action/middleware.js";
import {
  Lifecycle,
  type Name,
  isDistributed,
  isLifecycle,
  nameOfKey,
  quote,
} from "../action/name.js";
import { type Outcome, Reason, aborted } from "../action/outcome.js";
import { Run } from "../action/run.js";
import type { Route, Stage } from "../action/stage.js";
import { admit, start } from "../action/start.js";
import type { Regulator } from "../action/task.js";
import { DEV } from "../dev.js";
import type { Tree } from "../model/tree.js";
import type { Module } from "../module.js";
import type { Activity } from "./activity.js";
import { type DispatchOptions, distribute } from "./broadcast.js";
import type { Controller, Routes } from "./controller.js";
import { sendOrDefer } from "./defer.js";
import { announce, record } from "./faults.js";
import { globalMiddleware } from "./global.js";
import type { Facet, Host } from "./host.js";
import { Presence } from "./presence.js";
import { tracked } from "./reads.js";
import { createRegulator, isAllowed } from "./regulator.js";
import { type AnyAction, type Member, type Scope, page } from "./scope.js";
import { type Self, createSelf } from "./self.js";
import { StoreState } from "./state.js";
import { warnOfWaste } from "./waste.js";

/** How deep dispatches may nest, through listeners and effects, before the stack is at risk. */
const MAX_NESTING = 200;
let nesting = 0;

/** A controller and a timeline, joined: it turns each dispatch into a run, and sees it end. */
export class Engine extends StoreState implements Stage, Member {
  readonly self: Self<Module> = createSelf(this);
  readonly owner = new Presence(this);
  /** The runs in flight, oldest first. */
  readonly flights: Run[] = [];
  readonly observers = new Set<(activity: Activity) => void>();
  declare readonly unused?: Set<unknown>;
  routes: Routes = new Map();
  /** Middleware of this store's own, inside all other. */
  use: readonly Middleware[] = [];
  #busy = false;

  constructor(
    readonly host: Host,
    model: Tree,
  ) {
    super(model);
    if (DEV) this.unused = new Set();
  }

  get label(): string {
    return this.host.label;
  }

  adopt(controller: Controller<never> | undefined): void {
    this.routes = outside(() => controller?.routes(this.self, this.label)) ?? new Map();
  }

  dispatch(action: AnyAction, options?: DispatchOptions): Promise<Outcome> {
    return sendOrDefer(action, () => {
      if (!Array.isArray(action) || action[0] == null) {
        return this.refuse([String(action)], new TypeError("An action is [name, payload?]."));
      }
      const [name, payload] = action as AnyAction;
      // The first lookup spares most names `nameOfKey`, whose cost shows in the dispatch benchmark.
      const route = this.routes.get(name) ?? this.routes.get(nameOfKey(name));
      if (isDistributed(name) && !this.host.inert) {
        this.observe({ type: "broadcast", action });
        return distribute(this.scope("broadcast"), action, options, this);
      }
      if (route) return this.#launch(name, payload, route, options?.signal).done;
      if (isLifecycle(name) || isDistributed(name)) {
        return Promise.resolve({ status: "done", value: undefined });
      }
      const known = [...this.routes.keys()].filter((key) => !isLifecycle(key)).map(String);
      const message = `no handler for ${quote(name)}. The controller handles: ${known.join(", ") || "nothing"}.`;
      return this.refuse(action, new Error(`${this.label}: ${message}`));
    });
  }

  /** Runs a lifecycle action at once, if it has a handler. */
  lifecycle(name: Lifecycle, payload?: unknown): Run | undefined {
    const route = this.routes.get(name);
    return route && outside(() => this.#launch(name, payload, route));
  }

  receive(action: AnyAction, signal?: AbortSignal): Promise<Outcome> | undefined {
    const route = this.routes.get(action[0]);
    if (!route || !this.owner.accepts(action)) return;
    return this.#launch(action[0], action[1], route, signal).done;
  }

  /** Fails an action without running it. */
  refuse([name, payload]: AnyAction, error: unknown): Promise<Outcome> {
    const run = new Run(this, name, payload, []);
    run.trace("dispatch");
    run.fail(error);
    return run.done;
  }

  /** Reports a failure that is no action's. `again` is what its `retry` does. */
  report(source: Name, error: unknown, again?: () => void): void {
    const fault = record(this, source, Reason.Errored, error, async () => ({
      status: "done",
      value: again?.(),
    }));
    this.flush();
    outside(() => announce(this, fault));
  }

  /** Newest first, so that no action is replayed without one that it builds on. */
  abort(matches: (run: Run) => boolean, reason?: Reason): void {
    for (const run of this.flights.toReversed()) if (matches(run)) run.abort(reason);
  }

  running(name?: Name): boolean {
    return tracked(this, () => this.flights.some((run) => name === undefined || run.name === name));
  }

  scope(facet: Facet): Scope {
    return this.host.scope(facet);
  }

  regulator(run: Run): Regulator {
    return createRegulator(run);
  }

  whenLive(start: () => void): void {
    this.#noteBusy();
    this.owner.whenLive(start);
  }

  /** All middleware around an action, outermost first. */
  chain(route: Route): readonly Middleware[] {
    if (this.host.inert) return [];
    if (!globalMiddleware.length && !this.use.length) return route.use;
    return [...globalMiddleware, ...route.use, ...this.use];
  }

  observe(activity: Activity): void {
    if (this.observers.size) outside(() => callEach(this.observers, activity));
  }

  trace({ id, name, payload, outcome }: Run, type: Phase): void {
    if (this.observers.size) this.observe({ type, id, action: [name, payload], outcome });
  }

  flush(): void {
    const { broken } = this.timeline;
    for (let next; (next = broken.shift());) next[0]?.fail(next[1]);
    this.#noteBusy();
    this.notify();
  }

  conclude(run: Run): void {
    const { name, payload } = run;
    const outcome = run.outcome!;
    const { flights } = this;
    // Most runs end as the newest. One that was refused was never in flight.
    if (flights.at(-1) === run) flights.pop();
    else {
      const index = flights.indexOf(run);
      if (index >= 0) flights.splice(index, 1);
    }
    if (DEV) warnOfWaste(this, run);

    const failed = outcome.status === "failed";
    const fault =
      failed &&
      name !== Lifecycle.Error &&
      record(this, name, outcome.reason, outcome.error, this.#again(name, payload));
    run.trace("end");
    if (outcome.status !== "done") run.abortSignal(outcome.reason);
    // An action that this one broke is reported after it, as the consequence that it is.
    if (fault) {
      this.notify();
      announce(this, fault);
    } else if (failed) console.error(`${this.label}: the error handler failed.`, outcome.error);
    this.flush();
  }

  /** Lets the regulator find this store. An action that ends at once never gets this far. */
  #noteBusy(): void {
    const busy = this.flights.length > 0 && !this.host.inert;
    if (busy !== this.#busy) page.busy[busy ? "add" : "delete"](this);
    this.#busy = busy;
  }

  /** A retry runs here alone: the other receivers of a distributed action did not fail. */
  #again(name: Name, payload: unknown): () => Promise<Outcome> {
    const action = [name, payload] as const;
    return () =>
      isDistributed(name)
        ? sendOrDefer(
            action,
            async () => (await this.receive([...action])) ?? aborted(Reason.Unmounted),
          )
        : this.self.actions.dispatch(action as never);
  }

  #launch(name: Name, payload: unknown, route: Route, signal?: AbortSignal): Run {
    const run = new Run(this, name, payload, this.chain(route));
    if (signal?.aborted) {
      run.outcome = aborted(Reason.Aborted);
      return run;
    }
    if (signal) {
      const abort = (): void => run.abort();
      signal.addEventListener("abort", abort);
      run.on("end", () => signal.removeEventListener("abort", abort));
    }
    nesting++;
    try {
      if (nesting <= MAX_NESTING) this.#admit(run, route);
      else if (nesting > MAX_NESTING + 1) run.outcome = aborted(Reason.Dropped);
      else run.fail(new RangeError(`${run.title} is part of an endless loop of dispatches.`));
    } finally {
      nesting--;
    }
    return run;
  }

  #admit(run: Run, route: Route): void {
    this.flights.push(run);
    run.trace("dispatch");
    if (run.outcome || !this.#permits(run)) return;
    if (run.use.length) admit(run, () => this.#permits(run) && start(run, route));
    else start(run, route);
    // It is running now, even if it has changed nothing.
    if (!run.outcome) this.flush();
  }

  #permits(run: Run): boolean {
    if (isAllowed(this.scope("regulator"), run.name, this)) return true;
    run.fail(new Error(`${run.title} is disallowed by a policy.`), Reason.Disallowed);
    return false;
  }
}
