/**
 * Finds where a recipe stored the values that it marked. Take this recipe:
 *
 *   draft.a = 5;
 *   draft.b = pending(5);
 *
 * `pending(5)` has to return a plain 5, so the draft sees two equal writes and cannot tell which
 * one is marked. So the recipe runs a second time, on a draft that is thrown away, and this time
 * `pending` returns a token. The token lands in `b`. The real run has 5 in `b` too, so `b` is
 * marked.
 *
 * The real run is checked because a token can send a recipe another way, as in `pending(5) === 5`.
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
import { type Mark, NO_MARKS, type LocatedMark, addMarks, listMarks } from "./marks.js";
import { withMarker } from "./pending.js";
import type { Lineage } from "./tracer.js";

/** Whether the real run wrote to this key of this object of the earlier model. */
export type Wrote = (holder: object, key: unknown) => boolean;

/** The target of a token that stands for anything but a branch. */
class Leaf {}

/** Makes a token: an object that acts as much like `value` as it can, but has its own identity. */
function tokenFor(value: unknown): object {
  if (isBranch(value)) return copy(value);
  return new Proxy(new Leaf(), {
    get(_, key) {
      const member: unknown = Object(value)[key];
      return typeof member === "function" ? member.bind(value ?? 0) : member;
    },
  });
}

/** The second run of a recipe, in which `pending` returns tokens. */
class TokenRun implements Lineage {
  readonly isSameRecipe = true;
  readonly before: Tree;
  readonly after: Tree;
  /**
   * The marks whose tokens were stored directly under a key, by their paths in the earlier model.
   */
  readonly direct: LocatedMark[] = [];
  /** All the other marks, by their paths in this run's result. */
  readonly inside: LocatedMark[] = [];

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
    // Store the value instead of the token, so that a recipe which reads it back behaves as in the
    // real run.
    const redeem: Intercept = (value, holder, key) => {
      const mark = value instanceof Leaf && this.#tokens.get(value);
      if (!mark) return value;
      if (wrote(holder.base_, key)) this.direct.push({ path: pathBefore(holder, key), mark });
      return mark.value;
    };
    const attempt = (draft: Tree): void => {
      try {
        recipe(draft);
      } catch (error) {
        // A token made the recipe throw, but what it stored so far still counts. `revise` retries
        // for frozen values.
        const { loans } = stateOf(draft)!.scope_;
        if (loans.hasFrozen && !loans.copiesFrozen && error instanceof TypeError) throw error;
      }
    };
    this.#real = real;
    this.#own = withMarker(issue, () => revise(real.before, attempt, { intercept: redeem }));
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
        // Take the token out again. The holder may belong to the caller, if the recipe reached it
        // without the draft.
        const holder = change.parent!.value as object;
        if (holder instanceof Set && holder.delete(change.value)) path = path.with(-1, mark.value);
        put(holder, change.key, mark.value);
      }
      found.add(mark);
      this.inside.push({ path, mark });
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

  /**
   * A spread copy of a whole marked object is marked as a whole. Spread into a larger object, its
   * fields are marked.
   */
  #spread(path: Path, holder: Tree, mark: Mark, fields: Tree): void {
    if (path.length && Object.keys(holder).every((key) => key in fields)) {
      this.inside.push({ path, mark });
      return;
    }
    for (const key in fields) {
      this.inside.push({ path: [...path, key], mark: { ...mark, value: fields[key] } });
    }
  }
}

/** Most recipes mark one primitive, and then store it and nothing else. Those need no second run. */
export function soleMark(
  { stores, edited, after }: Revision,
  marks: Mark[],
  wrote: Wrote,
): LocatedMark[] | undefined {
  if (marks.length !== 1 || stores?.length !== 1) return;
  const mark = marks[0]!;
  const [holder, key, value] = stores[0]!;
  if (Object(value) === value || !Object.is(value, mark.value) || !wrote(holder.base_, key)) return;
  if (edited.some(({ brought, base_ }) => brought || isCollection(base_))) return;
  const path = pathBefore(holder, key);
  if (edited.length === path.length && Object.is(valueAt(after, path), value))
    return [{ path, mark }];
}

export function locate(
  real: Revision,
  recipe: (draft: Tree) => unknown,
  wrote: Wrote,
  turn: Mark["turn"],
): LocatedMark[] {
  const tokenRun = new TokenRun(real, recipe, wrote, turn);
  const follow = (marks: LocatedMark[], lineage: Lineage): LocatedMark[] =>
    listMarks(carry(addMarks(NO_MARKS, marks), lineage));
  return [...follow(tokenRun.direct, real), ...follow(tokenRun.inside, tokenRun)].flatMap(
    ({ path, mark }): LocatedMark[] => {
      const value = valueAt(real.after, path);
      // An object that the recipe itself makes has another identity in each run.
      const isThere =
        Object.is(value, mark.value) ||
        (typeof mark.value === typeof value && Object(value) === value && mark.value !== null);
      return isThere ? [{ path, mark: { ...mark, value } }] : [];
    },
  );
}
