/** One table of a `sync`: its options, and what the page knows of its rows. */
import { DEV, PAGE_START, type Run, type Tree, isObject, warnOfUnknown } from "../extension.js";
import {
  type Arrival,
  type Collection,
  type Row,
  type RowEdits,
  type RowTable,
  compareVersions,
  tableOf,
} from "../query/for-sync.js";
import type { OwnValues } from "./conflict-rules.js";
import type { Edit } from "./edit.js";
import type { Server, TableOptions } from "./types.js";
import { filterFields, isAmong, isSameValue, isStamp } from "./values.js";

const NEEDED = "sync: each table is { rows, server }, with a collection and an object of functions";

export class Table {
  readonly rows: Collection<Tree>;
  readonly server: Server<Tree>;
  readonly keyField: string;
  readonly versionField: string | undefined;
  /** The inside of the collection. */
  readonly rowTable: RowTable;
  /** What loads and pushes have brought of each row, with no field set aside. */
  readonly #copies = new WeakMap<Row, Tree>();

  constructor(
    readonly name: string,
    readonly options: TableOptions<Tree>,
  ) {
    const rowTable = tableOf(options?.rows);
    if (!rowTable || !isObject(options.server)) throw new TypeError(`${NEEDED}. "${name}" is not.`);
    this.rows = options.rows;
    this.server = options.server;
    this.rowTable = rowTable;
    this.keyField = rowTable.keyField;
    this.versionField = rowTable.versionField;
    this.#checkOptions();
  }

  /** Starts to note the copies that loads and pushes bring, and tells the collection how to recognise a new row's copy. */
  listen(): void {
    this.rowTable.onCopy = (row, copy, arrival) => {
      if (this.versionField) this.#noteVersion(row, copy, arrival);
      else this.#notePush(row, copy, arrival);
    };
    this.rowTable.inputOf = ({ name, payload }) => {
      if (name !== `${this.name}.create`) return payload;
      // The server replaces the defaults in `base`, so they are left out. It also replaces the
      // stamps that a row still has when undo creates it again.
      return filterFields((payload as Edit).fields, (field) => !isStamp(field));
    };
  }

  /** The row on screen. */
  shown(id: unknown): Tree | undefined {
    return this.rowTable.find(id)?.shown ?? undefined;
  }

  /** The edits on top of a row, while any action in flight edits it. */
  editsOn(id: unknown): RowEdits | undefined {
    return this.rowTable.find(id)?.edits;
  }

  /** The actions in flight that edit a row, oldest first. */
  runsOn(id: unknown): Run[] {
    return [...(this.editsOn(id)?.writes.keys() ?? [])];
  }

  /**
   * The newest copy that the page has had from the server. The confirmed row will not do: a push can
   * raise its version while the pushed field is set aside.
   */
  newestCopy(id: unknown, own: OwnValues): Tree | undefined {
    const row = this.rowTable.find(id);
    if (!row?.confirmed) return undefined;
    const copy = this.#copies.get(row);
    if (this.versionField) return copy;
    // A push of the user's own earlier save is older than what the page has saved since.
    const isByOthers = (field: string, value: unknown): boolean => !isAmong(own[field], value);
    const pushed = row.setAside && copy ? filterFields(copy, isByOthers) : {};
    return { ...row.confirmed, ...pushed };
  }

  /** A push may have only some fields. This adds the rest from the confirmed row, for the application to read. */
  withConfirmedFields(id: unknown, copy: Tree): Tree {
    return { ...this.rowTable.find(id)?.confirmed, ...copy };
  }

  versionOf(row: Tree): unknown {
    return this.versionField && row[this.versionField];
  }

  /** With no versions, nothing is known to be older. */
  isOlder(a: Tree, b: Tree): boolean {
    return compareVersions(this.versionOf(a), this.versionOf(b)) === "older";
  }

  /** Whether a field is named for this table, as `issueId` is for `issues` and `category_id` for `categories`. */
  isReferredToBy(field: string): boolean {
    const singular = /^(.+?)(_id|Id)$/.exec(field)?.[1];
    if (!singular) return false;
    const plurals = [`${singular}s`, `${singular}es`, singular.replace(/y$/, "ies")];
    return plurals.includes(this.name);
  }

  /** Returns the fields that a user can edit: all but the key and the version. */
  editable(row: Tree): Tree {
    return filterFields(row, (field) => field !== this.keyField && field !== this.versionField);
  }

  /** Copies of different versions are never mixed, since a push or a list may lack fields. */
  #noteVersion(row: Row, copy: Tree, { requestedAt }: Arrival): void {
    const known = this.#copies.get(row);
    // A stored cache holds confirmed rows, which are mixed already.
    if (requestedAt < PAGE_START || this.versionOf(copy) === undefined) return;
    if (!known || this.isOlder(known, copy)) this.#copies.set(row, copy);
    else if (!this.isOlder(copy, known)) this.#copies.set(row, { ...known, ...copy });
  }

  /** With no versions, only a change that is pushed during a save is missing from the confirmed row. */
  #notePush(row: Row, copy: Tree, { isPush, requestedAt }: Arrival): void {
    if (!isPush || !row.edits) return;
    const isHidden = (field: string, value: unknown): boolean =>
      row.isWrittenSince(requestedAt, field) && !isSameValue(value, row.confirmed?.[field]);
    const earlier = filterFields(this.#copies.get(row) ?? {}, (field) => !(field in copy));
    this.#copies.set(row, { ...(row.setAside && earlier), ...filterFields(copy, isHidden) });
  }

  #checkOptions(): void {
    const { name, server } = this;
    const { idType = String, defaults, onConflict } = this.options;
    if (DEV)
      warnOfUnknown(`sync: "${name}"`, this.options, "rows server idType defaults onConflict");
    if (idType !== String && idType !== Number) {
      throw new TypeError(`sync: the idType of "${name}" is String or Number.`);
    }
    const { create, update, remove, read, restore, find } = server;
    const functions = { defaults, onConflict, create, update, remove, read, restore, find };
    for (const [option, given] of Object.entries(functions)) {
      if (given !== undefined && typeof given !== "function") {
        throw new TypeError(`sync: "${name}" takes a function for ${option}.`);
      }
    }
    if (this.versionField && !read) {
      throw new TypeError(`sync: "${name}" has a version, so its server needs a read function.`);
    }
  }
}
