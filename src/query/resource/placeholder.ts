/** What a view shows in place of an entry that has no data yet. */
import {
  Mutation,
  type Snapshot,
  apply,
  ensure,
  idHooks,
  share,
  unmarked,
} from "../../extension.js";
import type { DataEdit } from "../overlap/try-edit.js";
import type { QuerySpec } from "../spec.js";
import type { EntryWrite } from "./entry-writes.js";
import type { QueryBridge } from "./query-bridge.js";

/** What `placeholderData` gives, for a view that had read the entry `previous` before. */
export function placeholderOf({ options }: QuerySpec, previous?: QueryBridge): unknown {
  const given = options.placeholderData;
  if (typeof given !== "function") return given;
  return given(previous?.data, previous?.data === undefined ? undefined : previous.query);
}

/** The placeholder that one view last showed, and what that was made from. */
interface ShownPlaceholder {
  option?: unknown;
  previousData?: unknown;
  data?: unknown;
  /** `data` and the edits on top of it, as a flat list that is quick to compare. */
  inputs: unknown[];
  snapshot?: Snapshot;
}

const FINISHED_TURN = { live: false, order: 0 };
const shownByBridge = new WeakMap<QueryBridge, WeakMap<object, ShownPlaceholder>>();

/** A view's placeholder with the entry's edits on top. It is the same object until one of those changes. */
export function editedPlaceholder(
  bridge: QueryBridge,
  spec: QuerySpec,
  previous: QueryBridge | undefined,
  view: object,
): Snapshot {
  const shownByView = ensure(shownByBridge, bridge, () => new WeakMap<object, ShownPlaceholder>());
  const shown = ensure(shownByView, view, (): ShownPlaceholder => ({ inputs: [] }));
  if (shown.option !== spec.options.placeholderData || shown.previousData !== previous?.data) {
    shown.option = spec.options.placeholderData;
    shown.previousData = previous?.data;
    // A placeholder that is written inline is another object at each call.
    shown.data = share(shown.data, placeholderOf(spec, previous));
  }

  const standing = bridge.writes.all.filter(
    ({ run }) => run && (!run.outcome || run.outcome.status === "done"),
  );
  const edits = standing.flatMap(({ run, pastEdits }) => [
    run,
    pastEdits.length,
    ...(bridge.writes.turnOf(run!)?.mutations ?? []),
  ]);
  const inputs = [shown.data, ...edits];
  const isSame =
    inputs.length === shown.inputs.length && inputs.every((input, i) => input === shown.inputs[i]);
  if (isSame) return shown.snapshot!;

  const unedited = unmarked({ [spec.modelKey]: shown.data });
  const edited = standing.reduce((state, write) => applyWrite(bridge, state, write), unedited);
  shown.inputs = inputs;
  shown.snapshot = { ...edited, model: share(shown.snapshot?.model, edited.model)! };
  return shown.snapshot;
}

function applyWrite(bridge: QueryBridge, state: Snapshot, write: EntryWrite): Snapshot {
  const { writes, store, spec } = bridge;
  const run = write.run!;
  const applyEdit = (edit: DataEdit, turn = FINISHED_TURN): void => {
    const mutation = new Mutation((draft) => edit(draft, spec.modelKey));
    try {
      state = run.inRecipe(() => apply(state, mutation, turn, { ...store.timeline.meta }));
    } catch {
      // The edit is for a row that the placeholder lacks.
    }
  };
  for (const edit of write.pastEdits) applyEdit(edit);
  if (write.pastEdits.length && idHooks)
    state = { ...state, model: idHooks.translate(state.model) };
  const turn = writes.turnOf(run);
  for (const edit of writes.editsIn(turn?.mutations ?? [])) applyEdit(edit, turn);
  return state;
}
