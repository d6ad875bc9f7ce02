/** The notices of `syncStatus`: refusals, conflicts with their dialogs, and the Undo toast. */
import { type TemplateResult, html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";
import type { Tree } from "../model/tree.js";
import { baseOfRefusal } from "../sync/for-status.js";
import type { Conflict, EditSummary, RefusedEdit } from "../sync/types.js";
import { contain, styled } from "./corner.js";
import type { SyncTexts } from "./sync-texts.js";

export interface Wording {
  readonly texts: SyncTexts;
  readonly name: (row: Tree, table: string) => string;
}

type Dialog = HTMLElement & { open: boolean };

const UNDO_TOAST_MS = 10_000;

const buttonRow = /* @__PURE__ */ styled("display: flex; gap: 0.5rem; margin-top: 0.5rem");
const toastRow = /* @__PURE__ */ styled(
  "display: flex; gap: 0.75rem; align-items: center; justify-content: space-between",
);
const dialogText = /* @__PURE__ */ styled("overflow-wrap: anywhere");
const table = /* @__PURE__ */ styled("width: 100%; table-layout: fixed; border-collapse: collapse");
const cell = (): unknown =>
  ref(
    styled(`padding: 0.5rem; text-align: start; vertical-align: top; white-space: pre-wrap;
      border-bottom: 1px solid var(--sl-color-neutral-300)`),
  );

/** The element that has the focus, inside any shadow roots. */
function focusedElement(): HTMLElement | null {
  let element = document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element as HTMLElement | null;
}

/** A click leaves the focus where it is, so that a user who was typing can go on. */
const keepFocus = (event: Event): void => event.preventDefault();

/** Finds an element of the same `syncStatus` as the one that an event is heard on. */
function findPart<T extends HTMLElement>(event: Event, selector: string): T {
  const container = (event.currentTarget as Element).closest("[part=sync]")!;
  return container.querySelector<T>(selector)!;
}

/** Makes a listener for a button that goes away. If that has the focus, the status line takes it. */
function closing(act: () => unknown): (event: Event) => void {
  return (event) => {
    const notice = (event.currentTarget as Element).closest("sl-alert")!;
    if (notice.matches(":focus-within")) findPart(event, "[part=sync-status]").focus();
    act();
  };
}

function describeEdit(edit: EditSummary, { texts, name }: Wording, base?: Tree): string {
  if (edit.kind === "action") return texts.action(String(edit.action[0]));
  const row = name({ id: edit.id, ...edit.fields, ...base }, edit.table);
  if (edit.kind !== "update") return texts[edit.kind](row);
  return texts.update(row, Object.keys(edit.fields).map(texts.field));
}

export function refusalNotice(refusal: RefusedEdit, wording: Wording): TemplateResult {
  const { texts } = wording;
  const base = baseOfRefusal.get(refusal);
  const edit = describeEdit(refusal, wording, base);
  const dependants = refusal.dependants.map((dependant) => {
    const isSameRow = dependant.table === refusal.table && dependant.id === refusal.id;
    return describeEdit(dependant, wording, isSameRow ? refusal.fields : undefined);
  });
  return html`
    <sl-alert part="sync-refusal" variant="danger" open>
      <div>
        ${texts.refused(edit, refusal.error.message)}
        ${dependants.length ? texts.dependants(dependants) : nothing}
      </div>
      <div ${ref(buttonRow)} @mousedown=${keepFocus}>
        <sl-button size="small" @click=${closing(refusal.retry)}>${texts.retry}</sl-button>
        <sl-button size="small" @click=${closing(refusal.discard)}>${texts.discard}</sl-button>
      </div>
    </sl-alert>
  `;
}

export const conflictKey = ({ table, id }: Conflict<Tree>): string => `${table} ${id}`;

const conflictTitle = (conflict: Conflict<Tree>, { texts, name }: Wording): string =>
  texts.conflict(name(conflict.base, conflict.table));

/** For each open dialog: the element that had the focus before. */
const openers = /* @__PURE__ */ new WeakMap<Element, HTMLElement | null>();

/** The dialog waits to be asked for, since opening it would interrupt a user who is typing. */
export function conflictNotice(conflict: Conflict<Tree>, wording: Wording): TemplateResult {
  const openDialog = (event: Event): void => {
    const selector = `[data-row="${CSS.escape(conflictKey(conflict))}"]`;
    const dialog = findPart<Dialog>(event, selector);
    openers.set(dialog, focusedElement());
    dialog.open = true;
  };
  return html`
    <sl-alert part="sync-conflict" variant="warning" open>
      <div ${ref(toastRow)}>
        <span>${conflictTitle(conflict, wording)}</span>
        <sl-button size="small" @mousedown=${keepFocus} @click=${openDialog}>
          ${wording.texts.review}
        </sl-button>
      </div>
    </sl-alert>
  `;
}

/** Gives the focus back once the dialog has gone. Its opener may have gone with it. */
function restoreFocus(dialog: Dialog, statusLine: HTMLElement): void {
  const opener = openers.get(dialog);
  setTimeout(() => {
    const canFocus = opener?.isConnected && opener !== document.body;
    (canFocus ? opener : statusLine).focus();
  });
}

export function conflictDialog(conflict: Conflict<Tree>, wording: Wording): TemplateResult {
  const { texts } = wording;
  const { mine, theirs } = conflict;
  const choose = (choice: "mine" | "theirs") => (event: Event) => {
    const dialog = (event.currentTarget as Element).closest<Dialog>("sl-dialog")!;
    restoreFocus(dialog, findPart(event, "[part=sync-status]"));
    conflict.resolve(choice);
  };
  const compare = (field: string): TemplateResult => {
    const myText = mine ? texts.value(mine[field], field) : texts.removal;
    const theirText = texts.value(theirs[field], field);
    return html`<tr>
      <th scope="row" ${cell()}>${texts.field(field)}</th>
      <td ${cell()}>${myText}</td>
      <td ${cell()}>${theirText}</td>
    </tr>`;
  };
  return html`
    <sl-dialog
      part="sync-dialog"
      data-row=${conflictKey(conflict)}
      label=${conflictTitle(conflict, wording)}
      ${ref(dialogText)}
      @sl-show=${contain}
      @sl-after-show=${contain}
      @sl-hide=${contain}
      @sl-after-hide=${contain}
      @sl-request-close=${contain}
    >
      <table ${ref(table)}>
        <tr>
          <td width="22%" ${cell()}></td>
          <th scope="col" ${cell()}>${texts.mine}</th>
          <th scope="col" ${cell()}>${texts.theirs}</th>
        </tr>
        ${conflict.fields.map(compare)}
      </table>
      <sl-button slot="footer" variant="primary" @click=${choose("mine")}
        >${texts.keepMine}</sl-button
      >
      <sl-button slot="footer" @click=${choose("theirs")}>${texts.keepTheirs}</sl-button>
    </sl-dialog>
  `;
}

/** The toast hides by itself after a while, but never from under the keyboard's focus. */
export function undoToast(
  rows: string[],
  { texts }: Wording,
  { undo, close }: { undo: () => void; close: () => void },
): TemplateResult {
  const stayOpen = (event: Event): void => {
    Object.assign(event.currentTarget!, { duration: Infinity });
  };
  return html`
    <sl-alert
      part="sync-undo"
      variant="neutral"
      open
      closable
      duration=${UNDO_TOAST_MS}
      @focusin=${stayOpen}
      @sl-hide=${closing(close)}
    >
      <div ${ref(toastRow)}>
        <span>${texts.removed(rows)}</span>
        <sl-button size="small" @mousedown=${keepFocus} @click=${closing(undo)}
          >${texts.undo}</sl-button
        >
      </div>
    </sl-alert>
  `;
}
