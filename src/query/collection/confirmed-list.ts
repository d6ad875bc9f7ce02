import type { Tree } from "../../extension.js";
import type { QueryBridge } from "../resource/query-bridge.js";
import type { ListRules } from "./list-rules.js";
import type { RowTable } from "./row-table.js";
import type { Row } from "./row.js";

/** What is confirmed of one list. `ListBinding` keeps it, and `ListUpdate` and `OptimisticList` read it. */
export interface ConfirmedList {
  readonly table: RowTable;
  readonly rules: ListRules;
  readonly bridge: QueryBridge;
  /** The rows of the cached data, each with its copy there. */
  readonly copies: ReadonlyMap<Row, Tree>;
  /** The rows whose copy is not the very object that the row has as its confirmed value. */
  readonly distinctCopies: ReadonlySet<Row>;
  /** When the result of `where` last changed for a row. A load that begins later clears it. */
  readonly movedAt: ReadonlyMap<Row, number>;
  /** When the first data came, or the last page. */
  readonly filledAt?: number;
  /** The copies of these rows, if a pass over `data` can visit just them and would gain by it. */
  copiesToVisit(data: unknown, rows: ReadonlySet<Row>): Tree[] | undefined;
}
