import { follow } from "./follow.js";
import { type Claim, type Mark, locate, reviseWith } from "./marks.js";
import type { Meta, Mutation } from "./mutation.js";
import { withKeys } from "./pick.js";
import { type Tree, valueAt } from "./tree.js";

/** The model at one point of the timeline, and the marks on it. */
export interface Snapshot {
  readonly model: Tree;
  readonly marks: readonly Mark[];
}

/** Whose mutation is being applied. */
export interface Origin {
  /** Only an action in flight leaves marks. */
  readonly live: boolean;
  /** Top-level keys that its mutations may no longer change. */
  readonly pinned?: readonly string[];
}

/** Applies one mutation: runs its recipe, carries the marks along, and adds its own. */
export function apply(state: Snapshot, { recipe }: Mutation, origin: Origin, meta: Meta): Snapshot {
  const claims: Claim[] = [];
  const note = (claim: Claim): unknown => (claims.push(claim), claim.value);
  const revision = reviseWith(note, state.model, (draft) => recipe(draft, meta));
  if (origin.pinned) revision.after = withKeys(revision.after, state.model, origin.pinned);
  const model = revision.after;
  const marking = origin.live && claims.length > 0;
  if (!marking && model === state.model) return state;

  const marks: Mark[] = [];
  for (const mark of state.marks) {
    const path = mark.owner.live && follow(mark.path, revision);
    if (!path) continue;
    const superseded =
      mark.owner === origin && !Object.is(valueAt(state.model, mark.path), valueAt(model, path));
    if (!superseded) marks.push(path === mark.path ? mark : { ...mark, path });
  }
  if (!marking) return { model, marks };
  const again = (draft: Tree): unknown => recipe(draft, { ...meta });
  return { model, marks: marks.concat(locate(revision, claims, again, origin)) };
}
