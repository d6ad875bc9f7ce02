import type { Snapshot } from "../apply.js";
import { type Change, changesOf, pathOf } from "../changes.js";
import { type Path, child, ensure, isObject } from "../tree.js";
import { type Mark, listMarks } from "./marks.js";
import type { Question } from "./validate.js";

/** The marks at one path, and the nodes below it. */
class MarkNode {
  readonly marks: Mark[] = [];
  readonly below = new Map<unknown, MarkNode>();
  /** The flags of all marks here and below. */
  flags = 0;
}

/** A proxy gets `rows[0]` as the key `"0"`, so numbers are indexed as text. */
const normalizeKey = (key: unknown): unknown => (typeof key === "number" ? String(key) : key);

/** A snapshot's marks, indexed so that the cost of an answer does not depend on their number. */
export class MarkIndex {
  readonly root = new MarkNode();
  #locations?: Map<unknown, Change[]>;

  constructor(readonly snapshot: Snapshot) {
    for (const { path, mark } of listMarks(snapshot.marks)) {
      let node = this.root;
      node.flags |= mark.flags;
      for (const key of path) {
        node = ensure(node.below, normalizeKey(key), () => new MarkNode());
        node.flags |= mark.flags;
      }
      node.marks.push(mark);
    }
  }

  /**
   * The locations of each object that is above, at or inside a mark. No other object can be
   * pending.
   */
  get locations(): Map<unknown, Change[]> {
    if (!this.#locations) {
      this.#locations = new Map();
      this.#visit(this.root, { value: this.snapshot.model }, this.#locations);
    }
    return this.#locations;
  }

  #visit(node: MarkNode, at: Change, locations: Map<unknown, Change[]>): void {
    const all = node.marks.length ? changesOf(at) : [at];
    for (const location of all)
      if (isObject(location.value)) ensure(locations, location.value, () => []).push(location);
    if (node.marks.length) return;
    for (const [key, next] of node.below) {
      this.#visit(next, { value: step(at.value, key), key, parent: at }, locations);
    }
  }
}

function step(parent: unknown, key: unknown): unknown {
  const isNumeric = parent instanceof Map && typeof key === "string" && !parent.has(key);
  return child(parent, isNumeric ? Number(key) : key);
}

const indexes = new WeakMap<Snapshot, MarkIndex>();

export function indexOf(snapshot: Snapshot): MarkIndex | undefined {
  return snapshot.added ? ensure(indexes, snapshot, () => new MarkIndex(snapshot)) : undefined;
}

export function answer(snapshot: Snapshot, { item, path, method, flags }: Question): unknown {
  const index = indexOf(snapshot);
  const starts = index && (item ? index.locations.get(item)?.map(pathOf) : [[]]);
  const current = method === "draft" && path.reduce(step, item ?? snapshot.model);
  if (!starts) return method === "remaining" ? 0 : current;

  const covering = new Map<Mark, Path>();
  let inside = 0;
  for (const start of starts) {
    const whole = [...start, ...path];
    let node: MarkNode | undefined = index.root;
    for (let depth = 0; node && depth < whole.length; depth++) {
      node = node.below.get(normalizeKey(whole[depth]));
      for (const mark of node?.marks ?? []) covering.set(mark, whole.slice(depth + 1));
    }
    inside |= node?.flags ?? 0;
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
