import type { Snapshot } from "./apply.js";
import { type Mark, State } from "./marks.js";
import { type Path, child, eachChange, isBranch, isObject } from "./tree.js";

/** One call on `validate`, such as `validate(row).title.is(State.Updating)`. */
export interface Question {
  /** Where the path starts: an object in the model, or else the root. */
  readonly item: object | undefined;
  readonly path: Path;
  readonly method: string;
  readonly flags: number;
}

const METHODS = ["is", "pending", "contains", "remaining", "draft"];

interface Step {
  readonly ask: (question: Question) => unknown;
  readonly item: object | undefined;
  readonly path: Path;
}

// The target is a function, so a step can be both a key and a method: a call takes the last one.
const traps: ProxyHandler<() => Step> = {
  get(target, key) {
    // Lit and Immer probe values for their own brands, which no model has.
    if (typeof key === "symbol" || key.startsWith("_$")) return undefined;
    const { ask, item, path } = target();
    return mirror({ ask, item, path: [...path, key] });
  },

  apply(target, _, [argument]: unknown[]) {
    const { ask, item, path } = target();
    // A row that is not there yet, or no longer, has no marks.
    if (!path.length) return mirror({ ask, item: isObject(argument) ? argument : {}, path });
    const method = path.at(-1) as string;
    const place = path.slice(0, -1);
    if (method === "get") return mirror({ ask, item, path: [...place, argument] });
    if (!METHODS.includes(method)) {
      throw new TypeError(`validate has no method "${method}". It has: ${METHODS.join(", ")}.`);
    }
    const flags = method === "pending" ? undefined : (argument as number | undefined);
    return ask({ item, path: place, method, flags: flags ?? State.Pending });
  },
};

function mirror(step: Step): unknown {
  return new Proxy(() => step, traps);
}

/** Makes a `validate` proxy, which turns each call into a question for `ask`. */
export function validator(ask: Step["ask"]): unknown {
  return mirror({ ask, item: undefined, path: [] });
}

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
class Index {
  readonly root = new Place();
  #paths?: Map<unknown, Path[]>;

  constructor(readonly snapshot: Snapshot) {
    for (const mark of snapshot.marks) {
      let place = this.root;
      place.flags |= mark.flags;
      for (const step of mark.path) {
        const key = filed(step);
        if (!place.below.has(key)) place.below.set(key, new Place());
        place = place.below.get(key)!;
        place.flags |= mark.flags;
      }
      place.marks.push(mark);
    }
  }

  /** Where an object sits, if that is above, at or inside a mark. Elsewhere it cannot matter. */
  pathsOf(item: object): Path[] | undefined {
    if (!this.#paths) this.#visit(this.root, this.snapshot.model, [], (this.#paths = new Map()));
    return this.#paths.get(item);
  }

  #visit(place: Place, value: unknown, path: Path, paths: Map<unknown, Path[]>): void {
    const note = (found: unknown, at: Path): void => {
      if (isObject(found)) paths.set(found, [...(paths.get(found) ?? []), at]);
    };
    note(value, path);
    if (place.marks.length) {
      if (isBranch(value)) eachChange(undefined, value, note, path);
      return;
    }
    for (const [key, next] of place.below) {
      this.#visit(next, step(value, key), [...path, key], paths);
    }
  }
}

function step(parent: unknown, key: unknown): unknown {
  const isNumeric = parent instanceof Map && typeof key === "string" && !parent.has(key);
  return child(parent, isNumeric ? Number(key) : key);
}

const indexes = new WeakMap<Snapshot, Index>();

export function answer(snapshot: Snapshot, { item, path, method, flags }: Question): unknown {
  let starts: Path[] | undefined;
  let index: Index | undefined;
  if (snapshot.marks.length) {
    index = indexes.get(snapshot);
    if (!index) indexes.set(snapshot, (index = new Index(snapshot)));
    starts = item ? index.pathsOf(item) : [[]];
  }
  const current = method === "draft" && path.reduce(step, item ?? snapshot.model);
  if (!starts) return method === "remaining" ? 0 : current;

  const covering = new Map<Mark, Path>();
  let inside = 0;
  for (const start of starts) {
    const whole = [...start, ...path];
    let place: Place | undefined = index!.root;
    for (let depth = 0; place && depth < whole.length; depth++) {
      place = place.below.get(filed(whole[depth]));
      for (const mark of place?.marks ?? []) covering.set(mark, whole.slice(depth + 1));
    }
    inside |= place?.flags ?? 0;
  }

  const marks = [...covering.keys()];
  if (method === "remaining") return new Set(marks.map((mark) => mark.owner)).size;
  if (method === "draft") {
    const newest = marks.length > 1 ? snapshot.marks.findLast((m) => covering.has(m)) : marks[0];
    return newest ? covering.get(newest)!.reduce(step, newest.value) : current;
  }
  if (method === "contains" && inside & flags) return true;
  return marks.some((mark) => mark.flags & flags);
}
