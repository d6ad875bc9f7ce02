import type { Activity } from "../action/activity.js";
import { outside } from "../action/call-context.js";
import { sendOrDefer } from "../action/defer.js";
import type { Engine, Route } from "../action/engine.js";
import { idHooks } from "../action/id-hooks.js";
import type { Middleware, Phase } from "../action/middleware.js";
import {
  type AnyAction,
  Lifecycle,
  type Name,
  isDistributed,
  isLifecycle,
  nameOfKey,
  quote,
} from "../action/name.js";
import { callEach } from "../action/notify.js";
import { type Outcome, Reason } from "../action/outcome.js";
import { failBroken, withdrawBroken } from "../action/places.js";
import { Run } from "../action/run.js";
import type { Regulator } from "../action/task.js";
import { warnOfUnusedWork } from "../action/unused.js";
import { DEV } from "../dev.js";
import type { Tree } from "../model/tree.js";
import type { Module } from "../module.js";
import { Readable } from "../reads/readable.js";
import { tracked } from "../reads/reads.js";
import { type DispatchOptions, distribute } from "../scope/broadcast.js";
import { createRegulator } from "../scope/regulator.js";
import { type Facet, type Member, type Scope, createScope, page } from "../scope/scope.js";
import type { Controller, Routes } from "./controller.js";
import { announceFault, recordFault } from "./faults.js";
import { globalMiddleware } from "./global.js";
import type { Host } from "./host.js";
import { launch } from "./launch.js";
import { StoreOwner } from "./owner.js";
import { retryOf } from "./repeat.js";
import { type Self, createSelf } from "./self.js";

/** Something that reaches further into a store than middleware can, as an outbox does. */
export interface AddOn {
  /** Called before a run starts. It may wrap the run in middleware, and become its keeper. */
  enclose(run: Run): void;
  mount(): void;
}

/**
 * Joins a controller and a timeline. It turns each dispatch into a run, and reports how the run
 * ends.
 */
export class StoreEngine extends Readable implements Engine, Member {
  readonly self: Self<Module> = createSelf(this);
  readonly owner = new StoreOwner(this);
  /** The runs in flight, oldest first, with those of other stores that have changed this one. */
  readonly flights: Run[] = [];
  readonly observers = new Set<(activity: Activity) => void>();
  declare readonly unused?: Set<unknown>;
  routes: Routes = new Map();
  /** This store's own middleware, which runs inside all the rest. */
  use: readonly Middleware[] = [];
  readonly addOns = new Set<AddOn>();
  clearedAt = 0;
  #busy = false;

  constructor(
    readonly host: Host,
    model: Tree,
  ) {
    super(model);
    if (DEV) this.unused = new Set();
    idHooks?.adoptModel(this);
  }

  get label(): string {
    return this.host.label;
  }

  get inert(): boolean {
    return !!this.host.inert;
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
      if (isDistributed(name) && !this.inert) {
        this.observe({ type: "broadcast", action });
        return distribute(this.scope("broadcast"), action, options, this);
      }
      if (route) return launch(this, name, payload, route, options?.signal).done;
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
    return route && outside(() => launch(this, name, payload, route));
  }

  receive(action: AnyAction, signal?: AbortSignal): Promise<Outcome> | undefined {
    const route = this.routes.get(action[0]);
    if (!route || !this.owner.accepts(action)) return;
    return launch(this, action[0], action[1], route, signal).done;
  }

  refuse([name, payload]: AnyAction, error: unknown): Promise<Outcome> {
    const run = new Run(this, name, payload, []);
    run.trace("dispatch");
    run.fail(error);
    return run.done;
  }

  /** Raises a fault that no action caused. `again` is what the fault's `retry` does. */
  report(source: Name, error: unknown, again?: () => void): void {
    const retry = async (): Promise<Outcome> => ({ status: "done", value: again?.() });
    const fault = recordFault(this, [source], Reason.Errored, error, retry);
    this.flush();
    outside(() => announceFault(this, fault));
  }

  /**
   * Aborts this store's runs. With `guests`, it also aborts other stores' runs that have edited
   * this one.
   */
  abort(matches: (run: Run) => boolean, reason?: Reason, guests?: boolean): void {
    // Newest first, so that no action is replayed without one that it builds on.
    for (const run of this.flights.toReversed()) {
      if ((guests || run.engine === this) && matches(run)) run.abort(reason);
    }
  }

  running(name?: Name): boolean {
    return tracked(this, () => this.flights.some((run) => name === undefined || run.name === name));
  }

  scope(facet: Facet): Scope {
    return this.host.scope(facet);
  }

  regulator(run: Run): Regulator {
    return createRegulator(run, this);
  }

  whenLive(start: () => void): void {
    this.#noteBusy();
    this.owner.whenLive(start);
  }

  /** All middleware around an action, outermost first. */
  chain(route: Route): readonly Middleware[] {
    if (this.inert) return [];
    if (!globalMiddleware.length && !this.use.length) return route.use;
    return [...globalMiddleware, ...route.use, ...this.use];
  }

  observe(activity: Activity): void {
    if (!this.observers.size) return;
    withdrawBroken();
    outside(() => callEach(this.observers, activity));
  }

  trace({ id, name, payload, outcome }: Run, type: Phase): void {
    if (this.observers.size) this.observe({ type, id, action: [name, payload], outcome });
  }

  flush(): void {
    failBroken();
    this.#noteBusy();
    this.notify();
  }

  welcome(run: Run): void {
    if (this.owner.disposed) throw new Error(`${run.title} changes a store that is disposed.`);
    this.flights.push(run);
    this.trace(run, "start");
  }

  release(run: Run): void {
    const { flights } = this;
    // Most often the newest run ends. A run that was refused at dispatch is not in the list.
    if (flights.at(-1) === run) flights.pop();
    else if (flights.includes(run)) flights.splice(flights.indexOf(run), 1);
  }

  conclude(run: Run): void {
    const { name, payload } = run;
    const outcome = run.outcome!;
    this.release(run);
    if (DEV) warnOfUnusedWork(run, !this.flights.length);

    const failed = outcome.status === "failed";
    const fault =
      failed &&
      name !== Lifecycle.Error &&
      recordFault(
        this,
        [name, payload],
        outcome.reason,
        outcome.error,
        retryOf(run),
        run.dependants?.map(({ action }) => action),
      );
    run.trace("end");
    if (outcome.status !== "done") run.abortSignal(outcome.reason);
    // Announce this fault before `flush` fails the actions that its rollback broke.
    if (fault) {
      this.notify();
      announceFault(this, fault);
    } else if (failed) console.error(`${this.label}: the error handler failed.`, outcome.error);
    this.flush();
  }

  /** Lets the regulator find this store. An action that ends at once never gets this far. */
  #noteBusy(): void {
    const busy = this.flights.length > 0 && !this.inert;
    if (busy !== this.#busy) page.busy[busy ? "add" : "delete"](this);
    this.#busy = busy;
  }
}

/** An engine for an add-on's own use. It has no controller, and shares no scope with the page. */
export function createInnerEngine(label: string): StoreEngine {
  return new StoreEngine({ label, scope: createScope }, {});
}
