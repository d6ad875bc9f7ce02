import { DEV, excerpt, warn } from "../dev.js";
import type { Footprint } from "./draft/footprint.js";
import type { Intercept } from "./draft/immer.js";
import { type Revision, revise } from "./draft/revise.js";
import { carry } from "./marks/carry.js";
import { locate, soleMark } from "./marks/locate.js";
import { type Mark, type Marks, NO_MARKS, addMarks } from "./marks/marks.js";
import { withMarker, withoutMarking } from "./marks/pending.js";
import type { Meta, Mutation } from "./mutation.js";
import { withKeys } from "./pick.js";
import { type Tree, ensure, isObject, valueAt } from "./tree.js";

/** The model at one point of the timeline, and the marks on it. */
export interface Snapshot {
  readonly model: Tree;
  readonly marks: Marks;
  /**
   * How many marks were ever added to this tree. The timeline uses it to decide when to sweep out
   * ended marks.
   */
  readonly added: number;
}

export const unmarked = (model: Tree): Snapshot => ({ model, marks: NO_MARKS, added: 0 });

function carried(state: Snapshot, revision: Revision, turn: Mark["turn"]): Snapshot {
  const { after: model } = revision;
  return model === state.model
    ? state
    : { model, marks: carry(state.marks, revision, turn), added: state.added };
}

/**
 * Applies one mutation: runs its recipe, and moves the existing marks along with their values. A
 * turn in flight also adds its own marks. A finished turn leaves the top-level keys in `pinned` as
 * they are.
 */
export function apply(
  state: Snapshot,
  { recipe, source }: Mutation,
  turn: Mark["turn"] & { readonly before?: Snapshot },
  meta: Meta,
  pinned?: readonly string[],
  footprint?: Footprint,
): Snapshot {
  if (!turn.live) {
    const revision = withoutMarking(() => revise(state.model, (draft) => recipe(draft, meta)));
    if (pinned) revision.after = withKeys(revision.after, state.model, pinned);
    return carried(state, revision, turn);
  }

  /** Once the recipe has marked something: the keys that it writes, by object. */
  let writes: Map<object, Set<unknown>> | undefined;
  const claims: Mark[] = [];
  const claim = (value: unknown, flags: number): unknown => {
    writes ??= new Map();
    claims.push({ flags, value, turn });
    return value;
  };
  const note: Intercept = (value, holder, key) => {
    if (writes) ensure(writes, holder.base_, () => new Set()).add(key);
    return value;
  };
  const revision = withMarker(claim, () =>
    revise(state.model, (draft) => recipe(draft, meta), { intercept: note, footprint }),
  );
  if (!writes) return carried(state, revision, turn);

  const model = revision.after;
  const wrote = (holder: object, key: unknown): boolean => !!writes!.get(holder)?.has(key);
  const sole = soleMark(revision, claims, wrote);
  // Replacing one primitive with another moves no mark, and this turn has no earlier mark that it
  // could end.
  const isStill = sole && turn.before === state && !isObject(valueAt(state.model, sole[0]!.path));
  const marks = isStill ? state.marks : carry(state.marks, revision, turn);
  const own = sole ?? locate(revision, (draft) => recipe(draft, { ...meta }), wrote, turn);
  if (DEV && !own.length) {
    warn(
      "unplaced-mark",
      "A recipe called pending() and marked nothing. Store what pending() gives as it is, " +
        `as in draft.total = pending(a + b). The recipe: ${excerpt(source)}`,
    );
  }
  return { model, marks: addMarks(marks, own), added: state.added + own.length };
}
