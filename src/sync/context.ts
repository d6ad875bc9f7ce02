import type { Run, StoreEngine } from "../extension.js";
import type { Table } from "./describe/table.js";
import type { Edit, EditNames } from "./edit/edit.js";
import type { Ledgers } from "./ledger/ledgers.js";
import type { Queue } from "./send/queue.js";

/** What every part of a `sync` may use. `Session` implements it. */
export interface Context {
  readonly tables: readonly Table[];
  readonly names: EditNames;
  readonly engine: StoreEngine;
  readonly queue: Queue;
  readonly ledgers: Ledgers;
  /** The edit that an action makes, or `undefined` for a hand-written action of any store. */
  editOf(run: Run): Edit | undefined;
}
