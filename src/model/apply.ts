import { DEV, excerpt, warn } from "../dev.js";
import type { Footprint } from "./draft/footprint.js";
import type { Intercept } from "./draft/immer.js";
import { revise } from "./draft/revise.js";
import { carry } from "./marks/carry.js";
import { locate, soleMark } from "./marks/locate.js";
import { type Mark, type Marks, addMarks } from "./marks/marks.js";
import { withMarker } from "./marks/pending.js";
import type { Meta, Mutation } from "./mutation.js";
import { withKeys } from "./pick.js";
import { type Tree, ensure } from "./tree.js";

/** The model at one point of the timeline, and the marks on it. */
export interface Snapshot {
  readonly model: Tree;
  readonly marks: Marks;
  /** How many marks were ever added to these, which says when to sweep out those that have ended. */
  readonly added: number;
}

/**
 * Applies one mutation: runs its recipe, carries the marks along, and if its turn is in flight
 * adds its own. The top-level keys in `pinned` stay as they are.
 */
export function apply(
  state: Snapshot,
  { recipe, source }: Mutation,
  turn: Mark["turn"],
  meta: Meta,
  pinned?: readonly string[],
  footprint?: Footprint,
): Snapshot {
  /** Once the recipe has marked something: the keys that it writes, by object. */
  let writes: Map<object, Set<unknown>> | undefined;
  const claims: Mark[] = [];
  const claim = (value: unknown, flags: number): unknown => {
    if (turn.live) writes ??= new Map();
    claims.push({ flags, value, turn });
    return value;
  };
  const note: Intercept = (value, holder, key) => {
    if (writes) ensure(writes, holder.base_, () => new Set()).add(key);
    return value;
  };
  const revision = withMarker(claim, () =>
    revise(state.model, (draft) => recipe(draft, meta), note, footprint),
  );
  if (pinned) revision.after = withKeys(revision.after, state.model, pinned);
  const model = revision.after;
  if (!writes && model === state.model) return state;

  const marks = carry(state.marks, revision, turn);
  if (!writes) return { model, marks, added: state.added };
  const wrote = (holder: object, key: unknown): boolean => !!writes!.get(holder)?.has(key);
  const own =
    soleMark(revision, claims, wrote) ??
    locate(revision, (draft) => recipe(draft, { ...meta }), wrote, turn);
  if (DEV && !own.length) {
    warn(
      "unplaced-mark",
      "A recipe called pending() and marked nothing. Store what pending() gives as it is, " +
        `as in draft.total = pending(a + b). The recipe: ${excerpt(source)}`,
    );
  }
  return { model, marks: addMarks(marks, own), added: state.added + own.length };
}
