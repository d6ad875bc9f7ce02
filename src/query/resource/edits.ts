/** The actions that change one entry, and what their recipes would do to other data. */
import { now } from "../../action/clock.js";
import { StoreMutation } from "../../action/places.js";
import type { Run } from "../../action/run.js";
import { isBranch } from "../../model/draft/immer.js";
import type { Mutation } from "../../model/mutation.js";
import { equal } from "../../model/share.js";
import type { Timeline } from "../../model/timeline.js";
import type { Tree } from "../../model/tree.js";
import type { Turn } from "../../model/turn.js";
import { type Change, isRepeatable, tryOut } from "../overlap/trial.js";
import { type Write, isContested, overlaps } from "../overlap/verdict.js";
import type { Target } from "../served.js";

export type DataRecipe = (draft: never, ...args: never[]) => unknown;

/** A recipe for the entry with this `hash`, or with none for every entry of its resource. */
export class DataMutation extends StoreMutation {
  hash?: string;
}

/** Runs a recipe on the data that a holder has. With no data it does nothing yet. */
export function changeOf(recipe: unknown, { hash, args }: Target, isForAll?: boolean): Change {
  return (holder: Tree, key: string) => {
    const data = holder[key];
    if (isBranch(data))
      return (recipe as (...args: unknown[]) => unknown)(data, ...(isForAll ? args : []));
    if (data == null || isForAll) return;
    throw new TypeError(
      `resource: a recipe cannot edit ${hash}, whose data is ${String(data)}. Wrap that in an object.`,
    );
  };
}

/** One action's part in an entry. With no `run` it is a push, which no earlier load knows of. */
export interface Edit extends Write {
  readonly run?: Run;
  ended?: number;
  /** What it has committed, or had shown when it was taken back. */
  readonly past: Change[];
}

export class Edits {
  /** In the order in which they came, with the ended ones that may still matter. */
  all: Edit[] = [];
  readonly #live = new Map<Run, Edit>();

  constructor(
    private readonly timeline: Timeline,
    private readonly target: () => Target,
  ) {}

  get inFlight(): number {
    return this.#live.size;
  }

  /** Says whether the run is new here. */
  add(run: Run): boolean {
    if (this.#live.has(run)) return false;
    const edit: Edit = {
      run,
      past: [],
      get sent() {
        return run.sent;
      },
    };
    this.all.push(edit);
    this.#live.set(run, edit);
    run.on("leave", () => this.keep(run, this.turnOf(run)?.mutations ?? []));
    run.on("end", () => {
      edit.ended = now();
      this.#live.delete(run);
    });
    return true;
  }

  notePush(): void {
    this.all.push({ sent: now(), ended: now(), past: [] });
  }

  /** The timeline is about to let go of these mutations. */
  keep(run: Run, mutations: readonly Mutation[]): void {
    this.#live.get(run)?.past.push(...this.changesIn(mutations));
  }

  forgetEnded(): void {
    if (this.all.length > this.#live.size) this.all = [...this.#live.values()];
  }

  turnOf(run: Run): Turn | undefined {
    return run.places.in(this.timeline)?.turn;
  }

  changesIn(mutations: readonly Mutation[]): Change[] {
    const target = this.target();
    return (mutations as DataMutation[])
      .filter(({ hash = target.hash }) => hash === target.hash)
      .map(({ source, hash }) => changeOf(source, target, !hash));
  }

  /** Whether a write that overlapped a load changes any of these versions of the data. */
  contest(began: number, ...versions: unknown[]): boolean {
    const writes = this.all.filter((edit) => overlaps(edit, began) || !edit.ended);
    if (!writes.some((edit) => overlaps(edit, began))) return false;
    return versions.some((data) => {
      // Each builds on those before it, also on one that has not been sent.
      let next = 0;
      return isContested(writes, began, (write) => {
        let before;
        for (let edit; edit !== write;)
          data = this.#apply((edit = writes[next++]!), (before = data));
        return !write.run || !equal(before, data);
      });
    });
  }

  /** An answer, with those edits made on it that have been saved since it was asked for, and can be repeated. */
  catchUp(data: unknown, began: number): unknown {
    for (const edit of this.all) {
      if (edit.run?.outcome?.status !== "done" || !overlaps(edit, began)) continue;
      data = this.#apply(edit, data, isRepeatable);
    }
    return data;
  }

  #apply({ run, past }: Edit, data: unknown, allows?: typeof isRepeatable): unknown {
    run?.inRecipe(() => {
      for (const change of [...past, ...this.changesIn(this.turnOf(run)?.mutations ?? [])])
        if (allows?.(data, change) ?? true) data = tryOut(data, change);
    });
    return data;
  }
}
