import type { Middleware } from "../action/middleware.js";
import { type Lifecycle, isDistributed, isLifecycle, toAction } from "../action/name.js";
import type { Outcome } from "../action/outcome.js";
import type { Action, Emits, Module } from "../module.js";
import { type StoreOptions, store as createStore } from "../store/create.js";
import type { Store } from "../store/store.js";

/** An effect that a handler has reached. Each method resolves once the handler has reacted. */
export interface Effect<M extends Module = Module> {
  /** The action that it belongs to. */
  readonly action: Action<M>;
  /** The `key` that was given to `io`. */
  readonly key: unknown;
  readonly signal: AbortSignal;
  /** Gives the handler this value, without running the effect. */
  resolve(value?: unknown): Promise<void>;
  /** Throws this in the handler, without running the effect. */
  reject(error?: unknown): Promise<void>;
  /** Runs the real effect after all. */
  run(): Promise<void>;
}

type Emitted<M> = { [N in keyof Emits<M>]: [name: N, detail: Emits<M>[N]] }[keyof Emits<M>];

/** A store whose effects wait to be settled by hand. */
export interface Harness<M extends Module> extends Pick<
  Store<M>,
  "model" | "confirmed" | "validate" | "dispatch" | "running" | "dispose"
> {
  readonly store: Store<M>;
  /** The effects that are waiting, oldest first. */
  readonly effects: readonly Effect<M>[];
  /** Each event that was emitted. */
  readonly events: readonly Emitted<M>[];
  /** Each action that the controller or its middleware dispatched. */
  readonly followUps: readonly Action<M>[];
  /** The oldest waiting effect. It throws if there is none. */
  next(): Effect<M>;
  /** Dispatches what an element would, such as `Lifecycle.Derive`. */
  lifecycle(name: Lifecycle, payload?: unknown): Promise<Outcome>;
}

/** Lets promise chains run out without a timer, which a test may have faked. */
async function drain(): Promise<void> {
  for (let turn = 0; turn < 100; turn++) await undefined;
}

/** Middleware that keeps each `io` in `effects` until it is settled or aborted. */
function intercept(effects: Effect[]): Middleware {
  return {
    name: "harness",
    effect(flight, attempt, next) {
      if (attempt.kind === "handler") return next(attempt);
      return new Promise((resolve, reject) => {
        const { key, signal } = attempt;
        const withdraw = (): void => {
          if (effects.includes(effect)) effects.splice(effects.indexOf(effect), 1);
        };
        const settle = async (act: () => unknown): Promise<void> => {
          withdraw();
          await act();
          await drain();
        };
        const effect: Effect = {
          action: toAction(flight.name, flight.payload) as never,
          key,
          signal,
          resolve: (value) => settle(() => resolve(value)),
          reject: (error) => settle(() => reject(error)),
          run: () => settle(() => next(attempt).then(resolve, reject)),
        };
        effects.push(effect);
        signal.addEventListener("abort", withdraw);
        flight.on("end", withdraw);
      });
    },
  };
}

/**
 * Runs a controller with no DOM, in a scope of its own. No `io` runs unless you say so.
 *
 * @example
 * const profile = harness<Module>({ model: { name: "Ada" }, controller });
 * profile.dispatch([Events.Rename, "Grace"]);
 * await profile.next().reject(new Error("No."));
 * assert.equal(profile.model.name, "Ada");
 */
export function harness<M extends Module>(
  options: Pick<StoreOptions<M>, "model" | "controller" | "props" | "context">,
): Harness<M> {
  const effects: Effect[] = [];
  const events: unknown[] = [];
  const followUps: unknown[] = [];
  let fromTest = false;

  const store = createStore<M>({
    ...options,
    isolated: true,
    use: [intercept(effects)],
    observe(activity) {
      if (activity.type === "emit") events.push([activity.name, activity.detail]);
      if (activity.type !== "dispatch" && activity.type !== "broadcast") return;
      const [name, payload] = activity.action;
      // The store's own handling of a distributed action is not a second follow-up.
      const isEcho = activity.type === "dispatch" && isDistributed(name);
      if (!fromTest && !isEcho && !isLifecycle(name)) followUps.push(toAction(name, payload));
      fromTest = false;
    },
  });

  const dispatch: Store<M>["dispatch"] = (action, dispatchOptions) => {
    fromTest = true;
    const outcome = store.dispatch(action, dispatchOptions);
    fromTest = false;
    return outcome;
  };

  return {
    store,
    dispatch,
    events: events as Emitted<M>[],
    followUps: followUps as Action<M>[],
    running: store.running,
    dispose: store.dispose,
    lifecycle: (name, payload) => dispatch([name, payload] as never),
    get effects() {
      return [...effects];
    },
    get model() {
      return store.model;
    },
    get confirmed() {
      return store.confirmed;
    },
    get validate() {
      return store.validate;
    },
    next() {
      if (!effects[0]) throw new Error("harness: no effect is waiting.");
      return effects[0];
    },
  };
}
