/** Puts rows, fields and edits into the application's words. */
import { isTempId } from "../ids/index.js";
import type { Tree } from "../model/tree.js";
import { type Session, editOfSummary } from "../sync/for-status.js";
import type { AnyCommand, EditSummary } from "../sync/types.js";
import { ENGLISH, type SyncTexts } from "./sync-texts.js";

/** How a field shows in a notice or a conflict: its label, more than that, or with `false` not at all. */
export type FieldWording<Value> =
  false | string | { label?: string; value?: (value: Value) => string };

export interface SyncStatusOptions<Rows = Record<string, Record<string, unknown>>> {
  /**
   * For each table, a function that names a row in words. By default that is the row's `title`,
   * `name`, `label` or `text`, or else its id.
   */
  name?: { [Table in keyof Rows]?: (row: Rows[Table]) => string };
  /** For each table and field: how it is worded, or `false` to hide it. */
  fields?: {
    [Table in keyof Rows]?: { [Field in keyof Rows[Table]]?: FieldWording<Rows[Table][Field]> };
  };
  /** Texts to show in place of the English ones. */
  texts?: Partial<SyncTexts>;
}

export type Summary = EditSummary<Record<string, Tree>, AnyCommand>;

export class Wording {
  readonly texts: SyncTexts;

  constructor(
    private readonly session: Session,
    private readonly options: SyncStatusOptions,
  ) {
    this.texts = { ...ENGLISH, ...options.texts };
  }

  name(row: Tree, table: string): string {
    const name =
      this.options.name?.[table]?.(row) ?? row.title ?? row.name ?? row.label ?? row.text ?? row.id;
    return name == null || isTempId(name) ? this.texts.unnamed : String(name);
  }

  /** Those of the fields that are not hidden. */
  visible(table: string, fields: readonly string[]): string[] {
    return fields.filter((field) => this.#wordingOf(table, field) !== false);
  }

  label(table: string, field: string): string {
    const wording = this.#wordingOf(table, field);
    return (typeof wording === "object" ? wording.label : wording) || this.texts.field(field);
  }

  /** A ref shows as the name of its row, and so does a nested row. */
  value(table: string, field: string, value: unknown): string {
    const wording = this.#wordingOf(table, field);
    if (typeof wording === "object" && wording.value) return wording.value(value);
    const { refs = [], embeds = [] } = this.session.tables.find(({ name }) => name === table) ?? {};
    const nested = embeds.find((embed) => embed.field === field)?.table;
    const target = refs.find((ref) => ref.field === field)?.to;
    const nameOf = (item: unknown): unknown => {
      if (nested && item) return this.name(item as Tree, nested.name);
      const row = target?.shown(item);
      if (row) return this.name(row, target!.name);
      return isTempId(item) ? this.texts.unnamed : item;
    };
    const isListOfRows = Array.isArray(value) && (target || nested);
    return this.texts.value(isListOfRows ? value.map(nameOf).join(", ") : nameOf(value), field);
  }

  /** `standIn` names the row of an edit that has no base to go by. */
  edit(summary: Summary, standIn?: Tree): string {
    const { texts } = this;
    if (summary.kind === "action") return texts.action(String(summary.action[0]));
    const { table, id, fields } = summary;
    const base = summary.kind === "create" ? {} : editOfSummary.get(summary)?.base;
    const row = this.name({ id, ...fields, ...base, ...standIn }, table);
    if (summary.kind === "command") return texts.command(row, summary.name);
    if (summary.kind !== "update") return texts[summary.kind](row);
    return texts.update(row, this.labels(table, Object.keys(fields)));
  }

  /** If all the fields are hidden, they are named all the same, or the sentence would have a gap. */
  labels(table: string, fields: readonly string[]): string[] {
    const visible = this.visible(table, fields);
    return (visible.length ? visible : fields).map((field) => this.label(table, field));
  }

  #wordingOf(table: string, field: string): FieldWording<unknown> | undefined {
    const wordings = this.options.fields?.[table];
    return wordings && Object.hasOwn(wordings, field) ? wordings[field] : undefined;
  }
}
