import type { Snapshot } from "../apply.js";
import { type Change, changesOf, pathOf } from "../changes.js";
import { type Path, child, ensure, isObject } from "../tree.js";
import { type Mark, listMarks } from "./marks.js";
import type { Question } from "./validate.js";

/** The marks at one place, and the way to those below it. */
class Place {
  readonly marks: Mark[] = [];
  readonly below = new Map<unknown, Place>();
  /** The flags of all marks here and below. */
  flags = 0;
}

/** A proxy hears `rows[0]` as `"0"`, so numbers are filed as text. */
const filed = (key: unknown): unknown => (typeof key === "number" ? String(key) : key);

/** A snapshot's marks, arranged so that an answer does not depend on how many there are. */
export class Index {
  readonly root = new Place();
  #seats?: Map<unknown, Change[]>;

  constructor(readonly snapshot: Snapshot) {
    for (const [path, mark] of listMarks(snapshot.marks)) {
      let place = this.root;
      place.flags |= mark.flags;
      for (const key of path) {
        place = ensure(place.below, filed(key), () => new Place());
        place.flags |= mark.flags;
      }
      place.marks.push(mark);
    }
  }

  /** Where each object sits that is above, at or inside a mark. Elsewhere it cannot matter. */
  get seats(): Map<unknown, Change[]> {
    if (!this.#seats)
      this.#visit(this.root, { value: this.snapshot.model }, (this.#seats = new Map()));
    return this.#seats;
  }

  #visit(place: Place, at: Change, seats: Map<unknown, Change[]>): void {
    const all = place.marks.length ? changesOf(at) : [at];
    for (const seat of all)
      if (isObject(seat.value)) ensure(seats, seat.value, () => []).push(seat);
    if (place.marks.length) return;
    for (const [key, next] of place.below) {
      this.#visit(next, { value: step(at.value, key), key, parent: at }, seats);
    }
  }
}

function step(parent: unknown, key: unknown): unknown {
  const isNumeric = parent instanceof Map && typeof key === "string" && !parent.has(key);
  return child(parent, isNumeric ? Number(key) : key);
}

const indexes = new WeakMap<Snapshot, Index>();

export function indexOf(snapshot: Snapshot): Index | undefined {
  return snapshot.added ? ensure(indexes, snapshot, () => new Index(snapshot)) : undefined;
}

export function answer(snapshot: Snapshot, { item, path, method, flags }: Question): unknown {
  const index = indexOf(snapshot);
  const starts = index && (item ? index.seats.get(item)?.map(pathOf) : [[]]);
  const current = method === "draft" && path.reduce(step, item ?? snapshot.model);
  if (!starts) return method === "remaining" ? 0 : current;

  const covering = new Map<Mark, Path>();
  let inside = 0;
  for (const start of starts) {
    const whole = [...start, ...path];
    let place: Place | undefined = index.root;
    for (let depth = 0; place && depth < whole.length; depth++) {
      place = place.below.get(filed(whole[depth]));
      for (const mark of place?.marks ?? []) covering.set(mark, whole.slice(depth + 1));
    }
    inside |= place?.flags ?? 0;
  }

  const marks = [...covering.keys()];
  if (method === "remaining") return new Set(marks.map((mark) => mark.turn)).size;
  if (method === "draft") {
    const newest = marks.sort((a, b) => a.turn.order - b.turn.order).at(-1);
    return newest ? covering.get(newest)!.reduce(step, newest.value) : current;
  }
  if (method === "contains" && inside & flags) return true;
  return marks.some((mark) => mark.flags & flags);
}
