/** The two kinds of figure that a `Tally` keeps, and the test for what concerns a numbered page. */
import { type Tree, revise, share, withoutMarking } from "../../extension.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import type { RowValue } from "./fields.js";
import type { ListBinding } from "./list-binding.js";
import { mapLeaves } from "./paths.js";
import { reporterFor } from "./report.js";
import type { Figure } from "./tally.js";
import type { ChangeTest } from "./write-watcher.js";

export type AddToTotals = (data: never, row: Tree, sign: 1 | -1, ...args: unknown[]) => unknown;

/** A row that joins, leaves or sorts elsewhere on any page shifts the rows of the pages behind it. */
export function shiftsPages({ rules }: ListBinding): ChangeTest {
  return (_, old, value) => rules.moves(old, value) || rules.compare(old, value) !== 0;
}

/** The number of rows on all the pages of a list. */
export function countOf(list: ListBinding, path: readonly string[]): Figure {
  const { rules, bridge } = list;
  const { where, size, grows, isSearch } = rules.options;
  const report = reporterFor(bridge, path, `the count "${path.join(".")}"`);
  // With arguments and none of these options, Marea cannot tell which other rows the list has.
  const knowsItsRows = !isSearch && (Boolean(where ?? size ?? grows) || !bridge.spec.args.length);
  const weightOf = (row: RowValue): number => (rules.belongs(row) ? 1 : 0);
  const mapCount = (data: unknown, change: (count: number) => number): unknown =>
    mapLeaves(data, path, (count) => {
      if (typeof count === "number") return change(count);
      if (count !== null) report("leads to no number. Correct the path");
      return count;
    });

  return {
    isConcerned: (row, old, value) =>
      (knowsItsRows || row.lists.has(list)) && rules.moves(old, value),
    count(data, changes) {
      let difference = 0;
      for (const { old, value } of changes) difference += weightOf(value) - weightOf(old);
      return mapCount(data, (count) => Math.max(0, count + difference));
    },
    keep(response, known) {
      let knownCount: number | undefined;
      mapCount(known, (count) => (knownCount ??= count));
      return mapCount(response, (count) => knownCount ?? count);
    },
  };
}

/** Whatever the user's function adds up. Marea cannot see into it, so every change concerns it. */
export function totalsOf(bridge: QueryBridge, add: AddToTotals): Figure {
  const report = reporterFor(bridge, add, "the function of totals");
  return {
    isConcerned: () => true,
    count(data, changes) {
      const { args } = bridge.spec;
      if (typeof data === "number") report("cannot change a bare number. Load { total } instead");
      const addAll = (draft: Tree): void => {
        for (const { old, value } of changes) {
          if (old) add(draft.data as never, old, -1, ...args);
          if (value) add(draft.data as never, value, 1, ...args);
        }
      };
      try {
        return share(data, withoutMarking(() => revise({ data }, addAll)).after.data);
      } catch (error) {
        report("threw", error);
        return data;
      }
    },
  };
}
