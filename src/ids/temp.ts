import { callEach, listen } from "../action/ambient.js";
import { now } from "../action/clock.js";
import type { Venue } from "../action/engine.js";
import type { Run } from "../action/run.js";
import { ensure } from "../model/tree.js";
import type { Source } from "../reads/reads.js";

export type Id = string | number;

export enum Stage {
  Unnamed,
  Named,
  /** Its creation was taken back. A retry makes it `Unnamed` again. */
  Fallen,
}

/** How many ids are remembered after they were named or have fallen. */
const KEPT = 1000;
const FLOOR = 2 ** 52;

const all = new Map<string, Temp>();
const settled = new Set<Temp>();
const references = new WeakMap<Venue, WeakRef<Venue>>();

export const census = {
  /** Goes up whenever an id is made or changes its stage. */
  edition: 0,
  /** Until there is one, there is nothing to search for. */
  get isEmpty(): boolean {
    return !all.size;
  },
  /** How many are not named. */
  open: 0,
};

/** One temporary id. */
export class Temp implements Source {
  stage = Stage.Unnamed;
  real: unknown;
  /** When this page began to wait for it. An action that had started by then does not. */
  born = 0;
  /** The actions in flight that made it or have met it. */
  readonly runs = new Set<Run>();
  /** Where actions that met it have been. An element that has gone is not kept for that. */
  readonly #venues = new Set<WeakRef<Venue>>();
  readonly #listeners = new Set<() => void>();

  constructor(readonly id: Id) {
    all.set(String(id), this);
    census.open++;
    census.edition++;
  }

  get venues(): Venue[] {
    return [...this.#venues].flatMap((reference) => reference.deref() ?? []);
  }

  visit(venue: Venue): void {
    this.#venues.add(ensure(references, venue, () => new WeakRef(venue)));
  }

  become(stage: Stage): void {
    if (stage === Stage.Unnamed && this.stage === Stage.Fallen) this.born = now();
    if (stage === Stage.Named) census.open--;
    this.stage = stage;
    census.edition++;
    settled.delete(this);
    if (stage !== Stage.Unnamed) settled.add(this);
    const [oldest] = settled;
    if (settled.size <= KEPT) return;
    settled.delete(oldest!);
    all.delete(String(oldest!.id));
    if (oldest!.stage === Stage.Fallen) census.open--;
  }

  subscribe(listener: () => void): () => void {
    return listen(this.#listeners, listener);
  }

  notify(): void {
    if (this.stage === Stage.Named) for (const set of [this.runs, this.#venues]) set.clear();
    callEach(this.#listeners, undefined);
  }
}

/** The id that a value is. A number also counts as its digits, which is what a key or an attribute makes of it. */
export function tempOf(value: unknown): Temp | undefined {
  if (typeof value === "string") return value.length > 15 ? all.get(value) : undefined;
  return typeof value === "number" && value > FLOOR ? all.get(String(value)) : undefined;
}

/** The real id in the form in which the temporary one was found, or else the value. */
export function realOf(value: unknown): unknown {
  const temp = tempOf(value);
  if (temp?.stage !== Stage.Named) return value;
  return typeof value === typeof temp.id ? temp.real : String(temp.real);
}

export const wasNamed = (real: unknown): boolean => [...settled].some((temp) => temp.real === real);

/** Matches the ids inside a longer text. */
export const IN_TEXT = /temp_[\da-z]{21}|\d{16}/g;

const random = (count: number): Uint32Array => crypto.getRandomValues(new Uint32Array(count));

/** A number has the milliseconds since 2026 in 41 bits, and in 11 a mark that this page has drawn. */
const EPOCH = Date.UTC(2026, 0);
const MARKS = 2048;
let mark: number | undefined;
let tick = 0;

export function makeId(isNumber: boolean): Id {
  if (!isNumber) {
    return `temp_${Array.from(random(3), (word) => word.toString(36).padStart(7, "0")).join("")}`;
  }
  tick = Math.max(tick + 1, Date.now() - EPOCH);
  return FLOOR + tick * MARKS + (mark ??= random(1)[0]! % MARKS);
}

/** The record of an id that another page may have made. Those made here from now on are higher. */
export function adopt(id: Id): Temp {
  if (typeof id === "number") tick = Math.max(tick, Math.floor((id - FLOOR) / MARKS));
  return tempOf(id) ?? new Temp(id);
}
