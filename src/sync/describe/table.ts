/** What is declared of one table. It is made once by `sync()`, and everything else reads it. */
import { type Run, type Tree, has } from "../../extension.js";
import {
  type Collection,
  type RefIndex,
  type RowTable,
  keyOf,
  tableOf,
} from "../../query/for-sync.js";
import type { Server, TableOptions, TableOutline } from "../types.js";
import { filterFields, valueIn } from "../values.js";

/** A field that holds the id of another row, or a list of ids. */
export interface Ref {
  readonly from: Table;
  readonly field: string;
  readonly to: Table;
  /** Whether the server removes the row that has the field, with the row that it refers to. */
  readonly cascades: boolean;
  readonly index: RefIndex;
}

/** A field in which the server nests rows. With a `ref`, those are all the rows that refer to this one. */
export interface Embed {
  readonly field: string;
  readonly table: Table;
  readonly ref?: Ref;
}

const STAMP = /^(last|date)?_?(created|updated|modified)/i;

export class Table {
  readonly rows: Collection<Tree>;
  /** The inside of the collection. */
  readonly rowTable: RowTable;
  readonly server: Server<Tree>;
  readonly keyField: string;
  readonly versionField: string | undefined;
  /** `describeTables` fills these three in. `referrers` are the refs of any table to this one. */
  readonly refs: Ref[] = [];
  readonly referrers: Ref[] = [];
  readonly embeds: Embed[] = [];
  /** The fields that are never sent: the read-only and the embedded ones. */
  readonly readOnly: readonly string[];
  #outline?: TableOutline;

  constructor(
    readonly name: string,
    readonly options: TableOptions<Tree>,
    private readonly all: readonly Table[],
  ) {
    this.rows = options.rows;
    this.rowTable = tableOf(options.rows)!;
    this.server = options.server;
    this.keyField = this.rowTable.keyField;
    this.versionField = this.rowTable.versionField;
    this.readOnly = [
      ...((options.readOnly ?? []) as string[]),
      ...Object.keys(options.embeds ?? {}),
    ];
  }

  /** What a request says of its table. */
  get outline(): TableOutline {
    return (this.#outline ??= {
      name: this.name,
      refs: Object.fromEntries(this.refs.map(({ field, to }) => [field, to.name])),
      readOnly: [...this.readOnly],
    });
  }

  /** Whether the server refuses a write that is made against an old version. */
  get checksVersions(): boolean {
    return !!this.versionField && !this.server.readFirst;
  }

  /** Names a row among those of all tables. A temporary id and its real one give the same name. */
  nameOf(id: unknown): string {
    return `${this.name} ${keyOf(id)}`;
  }

  /** The row on screen. */
  shown(id: unknown): Tree | undefined {
    const row = this.rowTable.find(id);
    return (row && this.rowTable.present(row)) ?? undefined;
  }

  confirmed(id: unknown): Tree | undefined {
    return this.rowTable.find(id)?.confirmed ?? undefined;
  }

  /** The actions in flight that edit a row, oldest first. */
  runsOn(id: unknown): Run[] {
    return [...(this.rowTable.find(id)?.edits?.writes.keys() ?? [])];
  }

  versionOf(row: Tree | undefined): unknown {
    return this.versionField && row?.[this.versionField];
  }

  /** Whether a user can edit a field. */
  isEditable(field: string): boolean {
    return field !== this.keyField && field !== this.versionField && !this.readOnly.includes(field);
  }

  editable(row: Tree): Tree {
    return filterFields(row, (field) => this.isEditable(field));
  }

  /** With no `readOnly`, a field that the server sets is known only by its name, such as `updatedAt`. */
  isStamp(field: string): boolean {
    return !this.options.readOnly && STAMP.test(field);
  }

  /** With no `refs`, a ref is known only by its name, such as `issueId` for `issues`. */
  tableOfRef(field: string): Table | undefined {
    if (this.options.refs) return this.refs.find((ref) => ref.field === field)?.to;
    const singular = /^(.+?)(_id|Id)$/.exec(field)?.[1];
    if (!singular) return undefined;
    const plurals = [`${singular}s`, `${singular}es`, singular.replace(/y$/, "ies")];
    return this.all.find(({ name }) => plurals.includes(name));
  }

  /** The rows that these fields refer to. */
  rowsReferredToBy(fields: Tree): { table: Table; id: unknown }[] {
    return Object.entries(fields).flatMap(([field, value]) => {
      const table = value != null && this.tableOfRef(field);
      return table ? [value].flat().map((id) => ({ table, id })) : [];
    });
  }

  canMerge(field: string): boolean {
    return has(this.options.merge, field);
  }

  /** Gives `undefined` for a conflict. */
  merge(field: string, base: unknown, mine: unknown, theirs: unknown): unknown {
    const merge = valueIn(this.options.merge, field) as
      ((...all: unknown[]) => unknown) | undefined;
    return merge?.(base, mine, theirs);
  }
}
