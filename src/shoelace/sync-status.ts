/** Shows the state of a `sync` to its user. */
import { type TemplateResult, html, nothing } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { repeat } from "lit/directives/repeat.js";
import type { Tree } from "../model/tree.js";
import type { Module } from "../module.js";
import { tracked } from "../reads/reads.js";
import { runningView } from "../reads/running-view.js";
import { isServer } from "../environment.js";
import { type Session, sessionOfDb } from "../sync/for-status.js";
import type { DbMembers, RefusedEdit } from "../sync/types.js";
import { cornerRegion } from "./corner.js";
import {
  type Wording,
  conflictDialog,
  conflictKey,
  conflictNotice,
  refusalNotice,
  undoToast,
} from "./sync-notices.js";
import { ENGLISH, type SyncTexts } from "./sync-texts.js";

export interface SyncStatusOptions<Rows = Record<string, Record<string, unknown>>> {
  /**
   * For each table, a function that names a row in words. By default that is the row's `title`,
   * `name`, `label` or `text`, or else its id.
   */
  name?: { [Table in keyof Rows]?: (row: Rows[Table]) => string };
  /** Texts to show in place of the English ones. */
  texts?: Partial<SyncTexts>;
}

type AnyDb = DbMembers<Record<string, Tree>, Module>;

/**
 * A template for a page's header. It says whether all changes are saved. It also shows each refusal
 * with Retry and Discard, each conflict with both values, and an Undo toast after a removal.
 *
 * @example
 * html`<header>${syncStatus(db, { name: { issues: (issue) => issue.title } })}</header>`;
 */
export function syncStatus<Rows, M extends Module>(
  db: DbMembers<Rows, M>,
  options: NoInfer<SyncStatusOptions<Rows>> = {},
): TemplateResult {
  const session = sessionOfDb.get(db);
  if (!session) throw new TypeError("syncStatus takes what sync() returns.");
  const wording = wordingOf(options as SyncStatusOptions);
  const { refused, conflicts } = db as unknown as AnyDb;

  const notices = [
    keyedList(refused, refusalKey, (refusal) => refusalNotice(refusal, wording)),
    keyedList(conflicts, conflictKey, (conflict) => conflictNotice(conflict, wording)),
    removalToast(session, wording),
  ];
  const status = statusText(db as unknown as AnyDb, session, wording.texts);
  return html`
    <div part="sync">
      <span part="sync-status" role="status" tabindex="-1">${status}</span>
      ${cornerRegion("sync-notices", notices)}
      ${keyedList(conflicts, conflictKey, (conflict) => conflictDialog(conflict, wording))}
    </div>
  `;
}

/** Renders now, while the view is running, so that the view follows all that the templates read. */
function keyedList<T>(
  items: readonly T[],
  keyOf: (item: T) => string,
  render: (item: T) => TemplateResult,
): unknown {
  const keys = items.map(keyOf);
  const templates = items.map(render);
  // The same edit can be refused twice.
  const uniqueKey = (key: string, index: number) => (keys.indexOf(key) === index ? key : index);
  return repeat(keys, uniqueKey, (_, index) => templates[index]);
}
const refusalKey = ({ table, kind, id, fields }: RefusedEdit): string =>
  JSON.stringify([table, kind, id, fields]);

function wordingOf({ name: namers = {}, texts }: SyncStatusOptions): Wording {
  const name = (row: Tree, table: string): string =>
    String(namers[table]?.(row) ?? row.title ?? row.name ?? row.label ?? row.text ?? row.id);
  return { name, texts: { ...ENGLISH, ...texts } };
}

function statusText(db: AnyDb, { queue }: Session, texts: SyncTexts): string {
  const { status, waiting, refused, conflicts } = db;
  // A server cannot know what the browser has stored.
  if (isServer() || runningView.firstRender) return texts.loading;
  if (status === "ended") return texts.ended;
  if (!tracked(queue.changes, () => queue.isReady)) return texts.loading;

  const sentences = [];
  const unsavedCount = refused.length + conflicts.length;
  if (unsavedCount) sentences.push(texts.unsaved(unsavedCount));
  if (waiting.length) sentences.push(texts[status === "idle" ? "sending" : status](waiting.length));
  const unsendableCount = tracked(queue.changes, () => queue.unsendableCount);
  if (unsendableCount) sentences.push(texts.unsendable(unsendableCount));
  return sentences.join(". ") || texts.saved;
}

function removalToast(session: Session, wording: Wording): unknown {
  const { history } = session;
  const step = tracked(history.changes, () => session.lastRemoval);
  if (!step || runningView.firstRender) return nothing;
  const findRemovals = () => history.changesToUndo(step).filter(({ kind }) => kind === "remove");
  if (!tracked(history.changes, () => findRemovals().length)) return nothing;

  const rows = findRemovals().map(({ before, table }) => wording.name(before, table.name));
  const undo = (): void => session.reverse("undo", () => history.undo(step));
  const close = (): void => {
    if (session.lastRemoval === step) session.lastRemoval = undefined;
    history.changes.notify();
  };
  return keyed(step, undoToast(rows, wording, { undo, close }));
}
