/** The actions that edit one entry as a whole, and what their recipes would do to other data. */
import {
  type Mutation,
  type Run,
  TargetedMutation,
  type Timeline,
  type Turn,
  equal,
  isBranch,
  now,
} from "../../extension.js";
import { type DataEdit, isIdempotent, tryEdit } from "../overlap/try-edit.js";
import { type Write, overlaps } from "../overlap/verdict.js";
import type { QuerySpec } from "../spec.js";

export type DataRecipe = (draft: never, ...args: never[]) => unknown;

/** A mutation of the entry with this `hash`, or with no hash of every entry of its resource. */
export class EntryMutation extends TargetedMutation {
  hash?: string;
}

/** Makes a user's recipe into an edit of an entry's data. With no data, the edit does nothing yet. */
export function toDataEdit(recipe: unknown, spec: QuerySpec, { isForAll = false } = {}): DataEdit {
  return (holder, key) => {
    const data = holder[key];
    const args = isForAll ? spec.args : [];
    if (isBranch(data)) return (recipe as (...args: unknown[]) => unknown)(data, ...args);
    if (data == null || isForAll) return;
    throw new TypeError(
      `resource: a recipe cannot edit ${spec.hash}, whose data is ${String(data)}. Wrap that in an object.`,
    );
  };
}

/** One action's part in an entry. With no `run` it stands for a push, which no earlier load knows of. */
export interface EntryWrite extends Write {
  readonly run?: Run;
  ended?: number;
  /** The edits that the action has committed, or had shown when it was rolled back. */
  readonly pastEdits: DataEdit[];
}

export class EntryWrites {
  /** Oldest first. Writes that have ended stay for as long as a load may have overlapped them. */
  all: EntryWrite[] = [];
  readonly #inFlight = new Map<Run, EntryWrite>();

  constructor(
    private readonly timeline: Timeline,
    private readonly spec: () => QuerySpec,
  ) {}

  get inFlightCount(): number {
    return this.#inFlight.size;
  }

  /** Returns whether the run is new here. */
  add(run: Run): boolean {
    if (this.#inFlight.has(run)) return false;
    const write: EntryWrite = {
      run,
      pastEdits: [],
      get sent() {
        return run.sent;
      },
    };
    this.all.push(write);
    this.#inFlight.set(run, write);
    run.on("leave", () => this.rememberEdits(run, this.turnOf(run)?.mutations ?? []));
    run.on("end", () => {
      write.ended = now();
      this.#inFlight.delete(run);
    });
    return true;
  }

  addPush(): void {
    this.all.push({ sent: now(), ended: now(), pastEdits: [] });
  }

  /** Keeps mutations that the timeline is about to forget. */
  rememberEdits(run: Run, mutations: readonly Mutation[]): void {
    this.#inFlight.get(run)?.pastEdits.push(...this.editsIn(mutations));
  }

  forgetEnded(): void {
    if (this.all.length > this.#inFlight.size) this.all = [...this.#inFlight.values()];
  }

  turnOf(run: Run): Turn | undefined {
    return run.places.in(this.timeline)?.turn;
  }

  /** What the mutations do to this entry. */
  editsIn(mutations: readonly Mutation[]): DataEdit[] {
    const spec = this.spec();
    return (mutations as EntryMutation[])
      .filter(({ hash = spec.hash }) => hash === spec.hash)
      .map(({ source, hash }) => toDataEdit(source, spec, { isForAll: hash === undefined }));
  }

  /** Whether a write that overlapped a load changes any of these versions of the data. */
  contest(requestedAt: number, ...versions: unknown[]): boolean {
    const writes = this.all.filter((write) => overlaps(write, requestedAt) || !write.ended);
    const lastOverlap = writes.findLastIndex((write) => overlaps(write, requestedAt));
    return versions.some((data) => {
      // Each write builds on those before it, also on one that has not been sent.
      for (const write of writes.slice(0, lastOverlap + 1)) {
        const before = data;
        data = this.#apply(write, data);
        if (overlaps(write, requestedAt) && (!write.run || !equal(before, data))) return true;
      }
      return false;
    });
  }

  /** Applies to a response the idempotent edits that have been saved since it was asked for. */
  applySaved(data: unknown, requestedAt: number): unknown {
    for (const write of this.all) {
      const isSaved = write.run?.outcome?.status === "done";
      if (isSaved && overlaps(write, requestedAt)) data = this.#apply(write, data, isIdempotent);
    }
    return data;
  }

  #apply({ run, pastEdits }: EntryWrite, data: unknown, allows?: typeof isIdempotent): unknown {
    run?.inRecipe(() => {
      for (const edit of [...pastEdits, ...this.editsIn(this.turnOf(run)?.mutations ?? [])]) {
        if (!allows || allows(data, edit)) data = tryEdit(data, edit);
      }
    });
    return data;
  }
}
