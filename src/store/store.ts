import type { Activity } from "../action/activity.js";
import { WITH_GUESTS } from "../action/engine.js";
import type { Fault } from "../action/fault.js";
import type { AnyAction, Lifecycle, Name } from "../action/name.js";
import { listen } from "../action/notify.js";
import { type Outcome, Reason, aborted } from "../action/outcome.js";
import { TargetedMutation } from "../action/places.js";
import { newestRun } from "../action/run.js";
import type { Mutation, Recipe } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import type { Bound, Model, Module, NameOf, Validate } from "../module.js";
import { tracked } from "../reads/reads.js";
import type { DispatchOptions } from "../scope/broadcast.js";
import { ENGINE, checkModel } from "./check.js";
import type { Actions, Dispatch } from "./self.js";
import type { StoreEngine } from "./store-engine.js";

/** A model and its controller, with or without an element. Its functions can be destructured. */
export interface Store<M extends Module = Module> {
  readonly model: Model<M>;
  /** The model without the actions in flight. */
  readonly confirmed: Model<M>;
  readonly validate: Validate<M>;
  /** A dispatcher for each action, with a stable identity. */
  readonly bound: Bound<M, Promise<Outcome>>;
  readonly dispatch: Dispatch<M>;
  /**
   * Describes a change to this store. Any handler may yield it, and all of an action's changes
   * commit or roll back together.
   */
  readonly produce: Actions<M>["produce"];
  /** Whether that action, or any, is in flight. */
  readonly running: (name?: NameOf<M> | Lifecycle) => boolean;
  /** Calls `listener` after each change of the model or its marks. Returns its remover. */
  readonly subscribe: (listener: () => void) => () => void;
  /** Removes one fault from `model.errors`, or all. */
  readonly dismiss: (fault?: Fault) => void;
  /** Resolves when nothing is in flight. */
  readonly settled: () => Promise<void>;
  /** Aborts what is in flight, and goes to `model` or back to the initial model. */
  readonly reset: (model?: M["Model"]) => void;
  /** Aborts what is in flight, and dispatches `Unmount`. */
  readonly dispose: () => void;

  /** For add-ons: tells `listener` of all that happens, before subscribers hear of it. */
  readonly observe: (listener: (activity: Activity) => void) => () => void;
  /** For add-ons: replaces the confirmed model. `errors` and the actions in flight stay. */
  readonly restore: (model: M["Model"] | Model<M>) => void;
  /** For add-ons: reports a fault that no action caused, with `source` as its `action`. */
  readonly report: (source: Name, error: unknown) => void;
}

class EngineStore {
  readonly #engine: StoreEngine;

  constructor(engine: StoreEngine) {
    this.#engine = engine;
  }

  get [ENGINE](): StoreEngine {
    return this.#engine;
  }

  get model(): Tree {
    return this.#engine.model;
  }

  get confirmed(): Tree {
    return tracked(this.#engine, () => this.#engine.timeline.confirmed);
  }

  get validate(): unknown {
    return this.#engine.validate;
  }

  get bound(): unknown {
    return this.#engine.self.actions.bound;
  }

  readonly dispatch = (action: AnyAction, options?: DispatchOptions): Promise<Outcome> =>
    this.#engine.owner.disposed
      ? Promise.resolve(aborted(Reason.Unmounted))
      : this.#engine.dispatch(action, options);

  readonly produce = (recipe: Recipe): Mutation => new TargetedMutation(this.#engine, recipe);

  readonly dismiss = (fault?: Fault): void => this.#engine.self.actions.dismiss(fault);

  readonly running = (name?: Name): boolean => this.#engine.running(name);

  readonly subscribe = (listener: () => void): (() => void) =>
    listen(this.#engine.subscribers, listener);

  readonly observe = (listener: (activity: Activity) => void): (() => void) =>
    listen(this.#engine.observers, listener);

  readonly report = (source: Name, error: unknown): void => this.#engine.report(source, error);

  readonly settled = async (): Promise<void> => {
    const { flights } = this.#engine;
    while (flights.length) await Promise.all(flights.map((run) => run.done));
  };

  readonly restore = (model: Tree): void =>
    this.#replace("restore", model, this.#engine.timeline.confirmed.errors);

  readonly reset = (model = this.#engine.initial): void => {
    this.#check(model);
    this.#engine.clearedAt = newestRun;
    this.#engine.abort(() => true, Reason.Aborted, WITH_GUESTS);
    this.#replace("reset", model, []);
  };

  readonly dispose = (): void => {
    const { owner } = this.#engine;
    if (owner.disposed) return;
    owner.disposed = true;
    this.#engine.abort((run) => run.engine !== this.#engine, Reason.Unmounted, WITH_GUESTS);
    owner.unmount();
    this.#engine.observe({ type: "dispose" });
  };

  /** A model that was read from a store has `errors`, and may be handed back as it is. */
  #check(model: Tree): void {
    if (!Array.isArray(model?.errors)) checkModel(model, this.#engine.label);
  }

  #replace(type: "restore" | "reset", model: Tree, errors: unknown): void {
    const engine = this.#engine;
    this.#check(model);
    engine.timeline.restore({ ...model, errors });
    engine.observe({ type });
    engine.flush();
  }
}

const stores = new WeakMap<StoreEngine, EngineStore>();

/**
 * The public `Store` of an engine. It is made at first use, since most elements never ask for
 * theirs.
 */
export function storeOf<M extends Module>(engine: StoreEngine): Store<M> {
  if (!stores.has(engine)) stores.set(engine, new EngineStore(engine));
  return stores.get(engine) as unknown as Store<M>;
}
