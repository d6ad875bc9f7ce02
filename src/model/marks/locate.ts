/**
 * Finds where a recipe stored what it marked.
 *
 * `pending(5)` has to give a plain 5, and no draft can tell that from another 5 that is stored next
 * to it. So the recipe runs once more, on a draft that is thrown away, while `pending` gives tokens.
 * A place is marked only if a token went there, and the real run has the value there too.
 */
import { type Change, changesOf, pathOf } from "../changes.js";
import { type Intercept, isBranch, stateOf } from "../draft/immer.js";
import { type Revision, pathBefore, revise } from "../draft/revise.js";
import {
  type Path,
  type Tree,
  copy,
  isCollection,
  isObject,
  isPlain,
  put,
  valueAt,
} from "../tree.js";
import { carry } from "./carry.js";
import { type Mark, NONE, type Placed, addMarks, listMarks } from "./marks.js";
import { withMarker } from "./pending.js";
import type { Lineage } from "./tracer.js";

/** Whether the real run wrote to this key of this object of the earlier model. */
export type Wrote = (holder: object, key: unknown) => boolean;

/** The target of a token that stands for anything but a branch. */
class Leaf {}

/** Something that acts as much like `value` as it can, and can be told from it by identity. */
function tokenFor(value: unknown): object {
  if (isBranch(value)) return copy(value);
  return new Proxy(new Leaf(), {
    get(_, key) {
      const member: unknown = Object(value)[key];
      return typeof member === "function" ? member.bind(value ?? 0) : member;
    },
  });
}

/** The second run of one recipe. */
class Trial implements Lineage {
  readonly twins = true;
  readonly before: Tree;
  readonly after: Tree;
  /** Marks that went straight under a key, by their paths in the earlier model. */
  readonly direct: Placed[] = [];
  /** All others, by their paths in this run's result. */
  readonly inside: Placed[] = [];

  readonly #real: Revision;
  readonly #own: Revision;
  readonly #tokens = new Map<unknown, Mark>();
  /** An object's token has a symbol of its own, which goes wherever its fields are spread. */
  readonly #brands = new Map<symbol, { mark: Mark; fields: Tree }>();

  constructor(real: Revision, recipe: (draft: Tree) => unknown, wrote: Wrote, turn: Mark["turn"]) {
    const issue = (value: unknown, flags: number): object => {
      const token = tokenFor(value);
      const mark = {
        flags,
        turn,
        value: isBranch(value) ? (stateOf(value)?.base_ ?? value) : value,
      };
      this.#tokens.set(token, mark);
      if (isPlain(token)) {
        const brand = Symbol();
        this.#brands.set(brand, { mark, fields: { ...token } });
        put(token, brand, true);
      }
      return token;
    };
    // The value takes the token's place at once, so a recipe that reads it back goes its real way.
    const redeem: Intercept = (value, holder, key) => {
      const mark = value instanceof Leaf && this.#tokens.get(value);
      if (!mark) return value;
      if (wrote(holder.base_, key)) this.direct.push([pathBefore(holder, key), mark]);
      return mark.value;
    };
    const attempt = (draft: Tree): void => {
      try {
        recipe(draft);
      } catch (error) {
        // A token misled it, and what it has stored so far still counts. Frozen values are `revise`'s.
        const { loans } = stateOf(draft)!.scope_;
        if (loans.frozen && !loans.thaws && error instanceof TypeError) throw error;
      }
    };
    this.#real = real;
    this.#own = withMarker(issue, () => revise(real.before, attempt, redeem));
    this.before = this.#own.after;
    this.after = real.after;
    this.#collect(changesOf({ old: real.before, value: this.before }));
  }

  originOf(value: unknown): unknown {
    const origin = this.#own.originOf(this.#real.originOf(value));
    return this.#tokens.get(origin)?.value ?? origin;
  }

  moveOf(): undefined {}

  #collect(changes: Change[]): void {
    const found = new Set<Mark>();
    for (const change of changes) {
      const mark = isObject(change.value) && this.#tokens.get(this.#own.originOf(change.value));
      if (!mark) continue;
      let path = pathOf(change);
      if (change.value instanceof Leaf) {
        // The holder may be the caller's, if the recipe reached it without the draft.
        const holder = change.parent!.value as object;
        if (holder instanceof Set && holder.delete(change.value)) path = path.with(-1, mark.value);
        put(holder, change.key, mark.value);
      }
      found.add(mark);
      this.inside.push([path, mark]);
    }

    for (const change of this.#brands.size ? changes : []) {
      const { value } = change;
      for (const brand of isPlain(value) ? Object.getOwnPropertySymbols(value) : []) {
        const { mark, fields } = this.#brands.get(brand) ?? {};
        if (!mark) continue;
        Reflect.deleteProperty(value as object, brand);
        if (!found.has(mark)) this.#spread(pathOf(change), value as Tree, mark, fields!);
      }
    }
  }

  /** A whole copy of a marked object is marked as one. A patch marks its fields. */
  #spread(path: Path, holder: Tree, mark: Mark, fields: Tree): void {
    if (path.length && Object.keys(holder).every((key) => key in fields))
      this.inside.push([path, mark]);
    else
      for (const key in fields) this.inside.push([[...path, key], { ...mark, value: fields[key] }]);
  }
}

/** Most recipes mark one primitive, and then store it and nothing else. Those need no second run. */
export function soleMark(
  { stores, edited, after }: Revision,
  marks: Mark[],
  wrote: Wrote,
): Placed[] | undefined {
  if (marks.length !== 1 || stores?.length !== 1) return;
  const [mark, [holder, key, value]] = [marks[0]!, stores[0]!];
  if (Object(value) === value || !Object.is(value, mark.value) || !wrote(holder.base_, key)) return;
  if (edited.some(({ brought, base_ }) => brought || isCollection(base_))) return;
  const path = pathBefore(holder, key);
  if (edited.length === path.length && Object.is(valueAt(after, path), value))
    return [[path, mark]];
}

export function locate(
  real: Revision,
  recipe: (draft: Tree) => unknown,
  wrote: Wrote,
  turn: Mark["turn"],
): Placed[] {
  const trial = new Trial(real, recipe, wrote, turn);
  const follow = (marks: Placed[], lineage: Lineage): Placed[] =>
    listMarks(carry(addMarks(NONE, marks), lineage));
  return [...follow(trial.direct, real), ...follow(trial.inside, trial)].flatMap(
    ([path, mark]): Placed[] => {
      const value = valueAt(real.after, path);
      // An object that the recipe makes is another one in each run.
      const isThere =
        Object.is(value, mark.value) ||
        (typeof mark.value === typeof value && Object(value) === value && mark.value !== null);
      return isThere ? [[path, { ...mark, value }]] : [];
    },
  );
}
