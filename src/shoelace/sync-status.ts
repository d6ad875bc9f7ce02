/** Shows the state of a `sync` to its user. */
import { type TemplateResult, html, nothing } from "lit";
import { keyed } from "lit/directives/keyed.js";
import { ref } from "lit/directives/ref.js";
import { repeat } from "lit/directives/repeat.js";
import { summarize } from "../action/fault.js";
import { Notifier } from "../action/notify.js";
import { isServer } from "../environment.js";
import { type Tree, ensure } from "../model/tree.js";
import type { Module } from "../module.js";
import { tracked } from "../reads/reads.js";
import { runningView } from "../reads/running-view.js";
import { type Session, sessionOfDb } from "../sync/for-status.js";
import type { AnyCommand, Conflict, DbMembers } from "../sync/types.js";
import { cornerRegion, styled } from "./corner.js";
import { findPart, focusedElement } from "./focus.js";
import { conflictDialog, conflictKey, conflictTitle } from "./sync-dialog.js";
import { failingNotice, promptNotice, refusalNotice, toast } from "./sync-notices.js";
import type { SyncTexts } from "./sync-texts.js";
import { type SyncStatusOptions, Wording } from "./sync-wording.js";

export type { SyncStatusOptions };

type AnyDb = DbMembers<Record<string, Tree>, Module, AnyCommand>;
type Notice = readonly [key: unknown, template: TemplateResult];

/** More notices than this collapse into one. */
const MAX_NOTICES = 2;
/** An edit gets a notice once the server has answered this many of its tries with an error. */
const FAILURES_TO_TELL = 3;
/** A run of at least this many edits shows its progress. */
const LONG_RUN = 10;

const spaced = /* @__PURE__ */ styled("margin-inline-start: 0.5rem");

/** What the user has opened. */
interface Opened {
  readonly isExpanded?: boolean;
  /** The row of the conflict whose dialog is open, and the element that had the focus before. */
  readonly compared?: string;
  readonly opener?: HTMLElement | null;
}

class OpenedState extends Notifier {
  #value: Opened = {};

  get value(): Opened {
    return tracked(this, () => this.#value);
  }

  set(change: Opened): void {
    this.#value = { ...this.#value, ...change };
    this.notify();
  }
}

const openedStates = /* @__PURE__ */ new WeakMap<Session, OpenedState>();

/**
 * A template for a page's header. It says whether all changes are saved. It also shows each refusal
 * with Retry and Discard, each conflict with both values, and an Undo toast after a removal.
 *
 * @example
 * html`<header>${syncStatus(db, { name: { issues: (issue) => issue.title } })}</header>`;
 */
export function syncStatus<Rows, M extends Module, Commands = never>(
  db: DbMembers<Rows, M, Commands>,
  options: NoInfer<SyncStatusOptions<Rows>> = {},
): TemplateResult {
  const session = sessionOfDb.get(db);
  if (!session) throw new TypeError("syncStatus takes what sync() returns.");
  const anyDb = db as unknown as AnyDb;
  const wording = new Wording(session, options as SyncStatusOptions);
  const opened = ensure(openedStates, session, () => new OpenedState());
  const problems = problemNotices(anyDb, session, wording, opened);
  const notices = [...problems, ...toastsOf(session, wording)];
  const review = (event: Event): void => {
    const region = findPart(event, "[part=sync-notices]");
    opened.set({ isExpanded: true });
    setTimeout(() => region.querySelector<HTMLElement>("sl-button")?.focus());
  };
  const reviewButton = html`<sl-button
    part="sync-review"
    size="small"
    ${ref(spaced)}
    @click=${review}
    >${wording.texts.show}</sl-button
  >`;
  return html`
    <div part="sync">
      <span part="sync-status" role="status" tabindex="-1"
        >${statusText(anyDb, session, wording.texts)}</span
      >
      ${problems.length ? reviewButton : nothing}
      ${cornerRegion("sync-notices", noticeList(notices, problems.length, wording.texts, opened))}
      ${dialogOf(anyDb.conflicts, wording, opened)}
    </div>
  `;
}

/** Many notices would cover the page, so one stands for them until the user asks. The newest toast stays in sight. */
function noticeList(
  notices: Notice[],
  problemCount: number,
  texts: SyncTexts,
  opened: OpenedState,
): unknown {
  const isMany = notices.length > MAX_NOTICES;
  const { isExpanded } = opened.value;
  if (isExpanded && !notices.length) queueMicrotask(() => opened.set({ isExpanded: false }));
  const isHidden = (index: number): boolean =>
    isMany && !isExpanded && (index < problemCount || index < notices.length - 1);
  const toggle = (): void => opened.set({ isExpanded: !isExpanded });
  const summary = promptNotice(
    "sync-summary",
    texts.notices(notices.length),
    isExpanded ? texts.hide : texts.show,
    toggle,
  );
  const keys = notices.map(([key]) => key);
  // The same edit can be refused twice.
  const uniqueKey = ([key]: Notice, index: number) => (keys.indexOf(key) === index ? key : index);
  const items = repeat(
    notices,
    uniqueKey,
    ([, notice], index) => html`<div ?hidden=${isHidden(index)}>${notice}</div>`,
  );
  return [items, isMany ? summary : nothing];
}

function problemNotices(
  db: AnyDb,
  session: Session,
  wording: Wording,
  opened: OpenedState,
): Notice[] {
  const { queue, waiting } = session;
  const refusals = db.refused.map((refusal): Notice => {
    const { table, kind, id, fields = {} } = refusal;
    return [[table, kind, id, Object.keys(fields)].join(), refusalNotice(refusal, wording)];
  });
  // The dialog waits to be asked for, since opening it would interrupt a user who is typing.
  const conflicts = db.conflicts.map((conflict): Notice => {
    const key = conflictKey(conflict);
    const open = (): void => opened.set({ compared: key, opener: focusedElement() });
    return [
      key,
      promptNotice("sync-conflict", conflictTitle(conflict, wording), wording.texts.review, open),
    ];
  });
  const failing =
    db.status !== "retrying"
      ? []
      : db.waiting.flatMap((edit, index): Notice[] => {
          const run = waiting.runs[index]!;
          const { failures = [], error } = queue.deliveryOf(run) ?? {};
          if (failures.filter(Boolean).length < FAILURES_TO_TELL) return [];
          return [
            [run, failingNotice(edit, summarize(run.name, error).message, wording, edit.cancel)],
          ];
        });
  return [...refusals, ...conflicts, ...failing];
}

function dialogOf(
  conflicts: readonly Conflict<Tree>[],
  wording: Wording,
  opened: OpenedState,
): unknown {
  const { compared, opener } = opened.value;
  const chosen = conflicts.find((conflict) => conflictKey(conflict) === compared);
  const conflict = chosen ?? conflicts[0];
  const close = (): void => opened.set({ compared: undefined });
  // Another tab may have resolved it.
  if (compared && !chosen) queueMicrotask(close);
  if (!conflict) return nothing;
  // Each conflict has a new element, or the next one would show in the dialog as that closes.
  return keyed(
    conflictKey(conflict),
    conflictDialog(conflict, wording, { isOpen: !!chosen, opener, close }),
  );
}

function statusText(db: AnyDb, { queue, waiting: progress }: Session, texts: SyncTexts): string {
  const { status, waiting, refused, conflicts } = db;
  // A server cannot know what the browser has stored.
  if (isServer() || runningView.firstRender) return texts.loading;
  if (status === "ended") return texts.ended;
  if (!tracked(queue.changes, () => queue.isReady)) return texts.loading;

  const sentences = [];
  const unsavedCount = refused.length + conflicts.length;
  if (unsavedCount) sentences.push(texts.unsaved(unsavedCount));
  const { savedCount } = progress;
  const total = savedCount + waiting.length;
  const isSending = status === "idle" || status === "sending";
  const isAnswered =
    status === "retrying" && progress.runs.some((run) => queue.deliveryOf(run)?.failures.at(-1));
  if (isSending && savedCount && total >= LONG_RUN)
    sentences.push(texts.progress(savedCount, total));
  else if (isAnswered) sentences.push(texts.serverFails(waiting.length));
  else if (waiting.length) sentences.push(texts[isSending ? "sending" : status](waiting.length));
  const unsendableCount = tracked(queue.changes, () => queue.unsendableCount);
  if (unsendableCount) sentences.push(texts.unsendable(unsendableCount));
  return sentences.join(". ") || texts.saved;
}

function toastsOf(session: Session, wording: Wording): Notice[] {
  const { edits, history } = session;
  const { texts } = wording;
  if (runningView.firstRender) return [];
  const toasts = tracked(history.changes, () => edits.removals).flatMap((step): Notice[] => {
    const findRemovals = () =>
      history.changesToUndo(step).filter(({ run }) => session.editOf(run)!.kind === "remove");
    if (!tracked(history.changes, () => findRemovals().length)) return [];
    const rows = findRemovals().map(({ before, run }) =>
      wording.name(before, session.editOf(run)!.table.name),
    );
    const undo = (): void => edits.reverse("undo", () => history.undo(step));
    const close = (): void => {
      edits.removals = edits.removals.filter((other) => other !== step);
      history.changes.notify();
    };
    return [[step, toast("sync-undo", texts.removed(rows), close, [texts.undo, undo])]];
  });

  const skipped = tracked(history.changes, () => edits.skippedUndo);
  if (!skipped) return toasts;
  const { table, base, id } = skipped.edit;
  const text = texts.undoSkipped(
    wording.name(table.shown(id) ?? base, table.name),
    wording.labels(table.name, skipped.fields),
  );
  const close = (): void => {
    edits.skippedUndo = undefined;
    history.changes.notify();
  };
  return [...toasts, [skipped, toast("sync-skipped", text, close)]];
}
