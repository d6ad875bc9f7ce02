import type { Mutation } from "../model/mutation.js";
import type { Model, Module } from "../module.js";
import type { Name } from "./name.js";
import type { Run } from "./run.js";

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
  /** Aborts when the action fails or is aborted. */
  readonly signal: AbortSignal;
  readonly regulator: Regulator;
  /** The model at dispatch. */
  readonly model: Model<M>;
  /** Calls `fn` once, and gives that value in every invocation: for ids and timestamps. */
  readonly once: <T>(fn: () => T) => T;
  /** Shows progress at once. Each call replaces the last, and none outlasts the action. */
  readonly show: (mutation: Mutation) => void;
}

/** Each member is made when it is asked for, since most handlers ask for none. */
export class RunTask implements Task {
  readonly #run: Run;
  readonly #signal?: AbortSignal;

  /** `signal` is that of one attempt, where middleware has made one. */
  constructor(run: Run, signal?: AbortSignal) {
    this.#run = run;
    this.#signal = signal;
  }

  get id(): number {
    return this.#run.id;
  }

  get signal(): AbortSignal {
    return this.#signal ?? this.#run.signal;
  }

  get regulator(): Regulator {
    return this.#run.stage.regulator(this.#run);
  }

  get model(): Task["model"] {
    return this.#run.model as Task["model"];
  }

  get once(): Task["once"] {
    return (fn) => this.#run.memo.recall(`once ${fn}`, fn);
  }

  get show(): Task["show"] {
    return (mutation) => {
      if (!this.#signal?.aborted) this.#run.show(mutation);
    };
  }
}
