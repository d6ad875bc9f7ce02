import { DEV } from "../dev.js";
import type { Mutation } from "../model/mutation.js";
import type { Model, Module, Props } from "../module.js";
import { idHooks } from "./id-hooks.js";
import { callSite } from "./lookalikes.js";
import type { Memo } from "./memo.js";
import type { Name } from "./name.js";
import type { Run } from "./run.js";
import { createUuid } from "./uuid.js";

/** Picks actions in a scope: every one, those with these names, or the caller's own. */
interface Selection {
  all(): void;
  matching(...names: Name[]): void;
  self(): void;
}

/** Aborts actions, and decides which may start. */
export interface Regulator {
  readonly abort: Selection;
  readonly policy: { readonly allow: Selection; readonly disallow: Selection };
}

/** One dispatch, as its handler and its effects see it. Every member can be destructured. */
export interface Task<M extends Module = Module> {
  readonly id: number;
  /** The same in every attempt, and when the dispatch is repeated: send it as an idempotency key. */
  readonly uuid: string;
  /** Aborts when the action fails or is aborted. */
  readonly signal: AbortSignal;
  readonly regulator: Regulator;
  /** The model at dispatch. */
  readonly model: Model<M>;
  /** The props at dispatch. */
  readonly props: Readonly<Props<M>>;
  /** Calls `fn` once, and gives that value in every invocation: for ids and timestamps. */
  readonly once: <T>(fn: () => T, options?: { key?: unknown }) => T;
  /** Shows progress at once. Each call replaces the last, and none outlasts the action. */
  readonly show: (mutation: Mutation) => void;
}

/** Each member is made when it is asked for, since most handlers ask for none. */
export class RunTask implements Task {
  readonly #run: Run;
  readonly #signal?: AbortSignal;
  readonly #memo?: Memo;

  /** `signal` belongs to one attempt, if middleware has made one. `memo` belongs to one `io`. */
  constructor(run: Run, signal?: AbortSignal, memo?: Memo) {
    this.#run = run;
    this.#signal = signal;
    this.#memo = memo;
  }

  get uuid(): string {
    return uuidOf(this.#run);
  }

  get props(): Task["props"] {
    return this.#run.identity?.origin?.props ?? this.#run.dispatchProps;
  }

  get id(): number {
    return this.#run.id;
  }

  get signal(): AbortSignal {
    return this.#signal ?? this.#run.signal;
  }

  get regulator(): Regulator {
    return this.#run.engine.regulator(this.#run);
  }

  get model(): Task["model"] {
    const { model } = this.#run.places.home;
    return (idHooks?.trackModel(model!) ?? model) as Task["model"];
  }

  get once(): Task["once"] {
    const run = this.#run;
    return (fn, { key } = {}) => {
      const make = () => (run.keeper ? run.keeper.once(fn, key) : fn());
      return (this.#memo ?? run.memo).recall("once", key, make, fn, DEV ? callSite() : undefined);
    };
  }

  get show(): Task["show"] {
    return (mutation) => {
      if (!this.#signal?.aborted) this.#run.show(mutation);
    };
  }
}

/** A run's `task.uuid`, which is made at first use. */
export function uuidOf(run: Run): string {
  run.identity ??= {};
  run.identity.uuid ??= createUuid();
  return run.identity.uuid;
}
