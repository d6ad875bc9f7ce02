import type { LitElement } from "lit";
import { callContext } from "../action/call-context.js";
import { actOnce } from "../action/defer.js";
import type { Fault } from "../action/fault.js";
import { Io, type IoValue } from "../action/io.js";
import { type AnyAction, type Lifecycle, nameOfKey } from "../action/name.js";
import { type Outcome, Reason, aborted } from "../action/outcome.js";
import type { Task } from "../action/task.js";
import { markUnused } from "../action/unused.js";
import { DEV } from "../dev.js";
import type { State } from "../model/marks/marks.js";
import { pending } from "../model/marks/pending.js";
import { type Boundary, Commit, type Meta, Mutation, type Recipe } from "../model/mutation.js";
import { put } from "../model/tree.js";
import type {
  Action,
  Bound,
  Context,
  Draft,
  Emits,
  Methods,
  Model,
  Module,
  NameOf,
  Props,
  Validate,
} from "../module.js";
import { tracked } from "../reads/reads.js";
import type { DispatchOptions } from "../scope/broadcast.js";
import { watchForChanges } from "./dev-checks.js";
import { type EmitOptions, emit } from "./emit.js";
import { dismiss } from "./faults.js";
import type { StoreEngine } from "./store-engine.js";
import { type Store, storeOf } from "./store.js";

/** A recipe whose result `R` is anything but a promise. */
export type RecipeOf<Args extends unknown[], R> = ((...args: Args) => R) &
  ([Extract<R, PromiseLike<unknown>>] extends [never]
    ? unknown
    : unknown extends R
      ? unknown
      : "A recipe cannot be async");

export type Dispatch<M extends Module> = (
  action: Readonly<Action<M>>,
  options?: DispatchOptions,
) => Promise<Outcome>;

/** All that a handler or a view can do. Every member can be destructured. */
export interface Actions<M extends Module> {
  /** Describes a change to the model. It is made when a handler yields or returns it. */
  readonly produce: <R>(recipe: RecipeOf<[draft: Draft<M>, meta: Meta], R>) => Mutation;
  /** Describes a side effect. `yield` starts it and goes on; `yield*` waits for its value. */
  readonly io: <T>(
    effect: (task: Task<M>) => T,
    options?: { key?: unknown },
  ) => Io<IoValue<Awaited<T>>>;
  /** For streams: makes final all that the action has done so far, and this recipe. */
  readonly commit: <R>(recipe?: RecipeOf<[draft: Draft<M>, meta: Meta], R>) => Mutation;
  /** In a recipe: marks the place where the value is stored, while the action is in flight. */
  readonly pending: <T>(value: T, state?: State) => T;
  /** `pending`, under the name that suits skeletons. */
  readonly placeholder: <T>(value: T, state?: State) => T;
  readonly dispatch: Dispatch<M>;
  /** A dispatcher for each action, with a stable identity. */
  readonly bound: Bound<M, Promise<Outcome>>;
  /**
   * Sends a `CustomEvent` from the element, bubbling and composed by default. Gives `false` if a listener
   * has prevented it. From a handler's body it goes after the commit, or at once if it is `cancelable`.
   */
  readonly emit: <N extends keyof Emits<M> & string>(
    name: N,
    ...rest: undefined extends Emits<M>[N]
      ? [detail?: Emits<M>[N], options?: EmitOptions]
      : [detail: Emits<M>[N], options?: EmitOptions]
  ) => boolean;
  /** Removes one fault from `model.errors`, or all. */
  readonly dismiss: (fault?: Fault) => void;
}

/** Only an element with the `form` option has these. */
type FormMembers = Partial<
  Pick<ElementInternals, "form" | "labels" | "validity" | "validationMessage" | "willValidate">
>;

/** An element or store, as its own controller and view see it. */
export interface Self<M extends Module> {
  readonly model: Model<M>;
  readonly props: Readonly<Props<M>>;
  readonly context: Readonly<Context<M>>;
  readonly validate: Validate<M>;
  readonly actions: Actions<M>;
  readonly store: Store<M>;
  /** The element, for routers and reactive controllers. A store has none. */
  readonly host: keyof (Props<M> & Methods<M>) extends never
    ? (LitElement & FormMembers) | undefined
    : LitElement & Omit<FormMembers, keyof (Props<M> & Methods<M>)> & Props<M> & Methods<M>;
  /** Tells a view whether it has thrown, so that it can show a fallback. */
  readonly boundary: { is(boundary: Boundary): boolean };
  /** Whether that action, or any, is in flight. */
  readonly running: (name?: NameOf<M> | Lifecycle) => boolean;
}

function createActions(engine: StoreEngine): Actions<Module> {
  const made = <T>(step: T): T => {
    if (DEV && engine.flights.length) markUnused(engine, step);
    return step;
  };

  // A disposed store takes dispatches only while some of its actions are still in flight.
  const dispatch = (action: AnyAction, options?: DispatchOptions): Promise<Outcome> =>
    engine.owner.disposed && !engine.flights.length
      ? Promise.resolve(aborted(Reason.Unmounted))
      : engine.dispatch(action, options);

  // The proxy is the object's prototype, so each dispatcher goes through it only once.
  const bound: object = Object.create(
    new Proxy(Object.create(null), {
      get(_, key) {
        const name = nameOfKey(key);
        // Lit, `await` and test runners probe objects for keys that are no actions.
        if (!engine.routes.has(name) && /^(then|toJSON|_\$|Symbol\(Symbol\.)/.test(String(key)))
          return;
        const send = (...payload: [unknown?]) => dispatch([name, ...payload]);
        put(bound, key, send);
        return send;
      },
    }),
  );

  return {
    produce: (recipe: Recipe) => made(new Mutation(recipe)),
    commit: (recipe: Recipe = () => {}) => made(new Commit(recipe)),
    io: (effect: Io<unknown>["effect"], options?: { key?: unknown }) =>
      made(new Io(effect, options?.key)),
    pending,
    placeholder: pending,
    dispatch,
    bound,
    emit: (name: string, detail?: unknown, options?: EmitOptions) =>
      emit(engine, name, detail, options),
    dismiss(fault?: Fault) {
      if (callContext?.kind === "recipe") throw new Error("In a recipe, change draft.errors.");
      actOnce(`dismiss ${fault?.id}`, () => dismiss(engine, fault));
    },
  } as unknown as Actions<Module>;
}

class EngineSelf {
  readonly #engine: StoreEngine;
  readonly actions: Actions<Module>;
  readonly running: Self<Module>["running"];
  readonly boundary: Self<Module>["boundary"];

  constructor(engine: StoreEngine) {
    this.#engine = engine;
    this.actions = createActions(engine);
    this.running = (name) => engine.running(name);
    this.boundary = {
      is: (boundary) => tracked(engine, () => engine.timeline.meta.boundary) === boundary,
    };
  }

  get model(): unknown {
    const engine = this.#engine;
    if (DEV && callContext?.kind !== "view" && callContext?.kind !== "recipe")
      watchForChanges(engine.label, engine.timeline.state.model);
    return engine.ownModel;
  }

  get props(): unknown {
    return this.#engine.ownProps;
  }

  get context(): unknown {
    return this.#engine.ownContext;
  }

  get validate(): unknown {
    return this.#engine.validate;
  }

  get host(): unknown {
    return this.#engine.host.target;
  }

  get store(): unknown {
    return storeOf(this.#engine);
  }
}

export function createSelf(engine: StoreEngine): Self<Module> {
  return new EngineSelf(engine) as Self<Module>;
}
