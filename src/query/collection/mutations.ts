/** What an action can do to a row. Each recipe here edits `{ row }`, the model of the row's line. */
import { currentFrame } from "../../action/ambient.js";
import { now } from "../../action/clock.js";
import { StoreMutation } from "../../action/places.js";
import type { Run } from "../../action/run.js";
import { seams } from "../../action/seams.js";
import { DEV } from "../../dev.js";
import { current, stateOf } from "../../model/draft/immer.js";
import { State } from "../../model/marks/marks.js";
import { pending } from "../../model/marks/pending.js";
import type { Mutation } from "../../model/mutation.js";
import { type Tree, ensure, isObject } from "../../model/tree.js";
import { isRepeatable } from "../overlap/trial.js";
import { mayHold } from "../overlap/verdict.js";
import { changedFields, only } from "./leaves.js";

import { type Edits, type Value, WHOLE } from "./row.js";
import type { Table } from "./table.js";

type Holder = { row: Value };

const plain = (row: Value): Value => (stateOf(row) ? current(row) : row);

/** Makes a mutation that notes which fields it changes. `join` is called each time that a run writes it. */
function mutationOf(
  table: Table,
  id: unknown,
  source: unknown,
  change: (holder: Holder, line: Edits, run: Run) => unknown,
  join?: (line: Edits, run: Run) => void,
): Mutation {
  const lines = new WeakMap<Run, Edits>();
  const target = (run: Run): Edits => {
    const line = table.lineOf(id);
    lines.set(run, line);
    join?.(line, run);
    return line;
  };
  const recipe = (draft: Tree): unknown => {
    const { run } = currentFrame()!;
    const line = lines.get(run)!;
    const before = plain(draft.row as Value);
    const result = change(draft as Holder, line, run);
    const after = plain(draft.row as Value);
    const fields = line.writes.get(run)?.fields;
    if (!before || !after) fields?.add(WHOLE);
    if (after) for (const field of changedFields(before ?? {}, after)) fields?.add(field);
    return result;
  };
  const mutation = new StoreMutation(target, recipe, source);
  if (DEV) currentFrame()?.run.engine.unused!.add(mutation);
  return mutation;
}

export function produce(table: Table, id: unknown, recipe: (row: Tree) => unknown): Mutation {
  return mutationOf(table, id, recipe, ({ row }, line, run) => {
    const isUnsafe =
      mayHold(line.row.since, run) &&
      !isRepeatable(plain(row), (holder, key) => holder[key] && recipe(holder[key] as Tree));
    return row && !isUnsafe && recipe(row);
  });
}

export function remove(table: Table, id: unknown): Mutation {
  return mutationOf(table, id, remove, (holder) => (holder.row = null));
}

export function add(table: Table, row: Tree): Mutation {
  return mutationOf(
    table,
    row[table.key],
    add,
    (holder) => (holder.row = pending({ ...plain(holder.row), ...row }, State.Adding)),
    (line, run) => {
      if (!run.outcome && (line.adding?.run ?? run) === run) line.adding = { run, row };
    },
  );
}

/** Which fields of an answer count is decided once, when it comes. */
const taken = new WeakMap<Run, WeakMap<Edits, [saved: Tree, fields: string[]]>>();

export function confirm(table: Table, id: unknown, saved: Tree | undefined): Mutation {
  const { key } = table;
  const { ids } = seams;
  const isMade =
    ids?.isUnnamed(id) || currentFrame()?.run.identity?.ids?.some((made) => made[2] === id);
  const naming = isMade ? ids!.identify(id, saved?.[key]) : undefined;
  if (!isMade && saved?.[key] != null && String(saved[key]) !== String(id)) {
    throw new TypeError(
      `collection: the answer for the row ${String(id)} has the ${key} ${String(saved[key])}. Where the server makes it, use tempId().`,
    );
  }
  const answer = isObject(saved) ? saved : {};
  const answersOf = (run: Run) => ensure(taken, run, () => new WeakMap<Edits, [Tree, string[]]>());
  const mutation = mutationOf(
    table,
    id,
    confirm,
    (holder, line, run) => {
      if (holder.row) Object.assign(holder.row, only(answer, answersOf(run).get(line)![1]));
      else if (holder.row === undefined && answer[key] != null) holder.row = answer;
    },
    (line, run) => {
      const known = answersOf(run).get(line);
      if (known && (run.outcome || known[0] === answer)) return;
      const news = line.row.sift(answer, { began: run.sent ?? now(), came: 0 }, run);
      answersOf(run).set(line, [answer, Object.keys(news)]);
    },
  );
  const onYield = naming?.onYield;
  return Object.assign(mutation, { onYield });
}
