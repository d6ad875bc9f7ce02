/** The dialog of `syncStatus` that shows both sides of a conflict. */
import { type TemplateResult, html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";
import type { Tree } from "../model/tree.js";
import type { Conflict } from "../sync/types.js";
import { contain, styled } from "./corner.js";
import { findPart } from "./focus.js";
import type { Wording } from "./sync-wording.js";

export interface DialogState {
  readonly isOpen: boolean;
  /** The element that had the focus before. */
  readonly opener?: HTMLElement | null;
  close(): void;
}

// Shoelace has toasts above dialogs, and the notices would cover the buttons.
const dialogStyle = /* @__PURE__ */ styled(
  "overflow-wrap: anywhere; --sl-z-index-dialog: calc(var(--sl-z-index-toast, 950) + 1)",
);
const table = /* @__PURE__ */ styled("width: 100%; table-layout: fixed; border-collapse: collapse");
const cell = (): unknown =>
  ref(
    styled(`padding: 0.5rem; text-align: start; vertical-align: top; white-space: pre-wrap;
      border-bottom: 1px solid var(--sl-color-neutral-300)`),
  );

export const conflictKey = ({ table, id }: Conflict<Tree>): string => `${table} ${id}`;

export const conflictTitle = (conflict: Conflict<Tree>, wording: Wording): string =>
  wording.texts.conflict(wording.name(conflict.base, conflict.table));

/** Gives the focus back once the dialog has gone. Its opener may have gone with it. */
function restoreFocus(opener: DialogState["opener"], statusLine: HTMLElement): void {
  setTimeout(() => {
    const canFocus = opener?.isConnected && opener !== document.body;
    (canFocus ? opener : statusLine).focus();
  });
}

function comparison(conflict: Conflict<Tree>, wording: Wording): unknown {
  const { texts } = wording;
  const { mine, base, theirs } = conflict;
  const fields = wording.visible(conflict.table, conflict.fields);
  const compare = (field: string): TemplateResult => {
    const [myText, theirText] = [mine ?? base, theirs].map((row) =>
      wording.value(conflict.table, field, row[field]),
    );
    return html`<tr>
      <th scope="row" ${cell()}>${wording.label(conflict.table, field)}</th>
      <td ${cell()}>${myText}</td>
      <td ${cell()}>${theirText}</td>
    </tr>`;
  };
  if (!fields.length) return nothing;
  return html`<table ${ref(table)}>
    <tr>
      <td width="26%" ${cell()}></td>
      <th scope="col" ${cell()}>${mine ? texts.mine : texts.seen}</th>
      <th scope="col" ${cell()}>${texts.theirs}</th>
    </tr>
    ${fields.map(compare)}
  </table>`;
}

export function conflictDialog(
  conflict: Conflict<Tree>,
  wording: Wording,
  state: DialogState,
): TemplateResult {
  const { texts } = wording;
  const isRemoval = !conflict.mine;
  const choose = (choice: "mine" | "theirs") => (event: Event) => {
    restoreFocus(state.opener, findPart(event, "[part=sync-status]"));
    state.close();
    conflict.resolve(choice);
  };
  const onHidden = (event: Event): void => {
    contain(event);
    if (event.target === event.currentTarget) state.close();
  };

  return html`
    <sl-dialog
      part="sync-dialog"
      label=${conflictTitle(conflict, wording)}
      .open=${state.isOpen}
      ${ref(dialogStyle)}
      @sl-show=${contain}
      @sl-after-show=${contain}
      @sl-hide=${contain}
      @sl-after-hide=${onHidden}
      @sl-request-close=${contain}
    >
      ${isRemoval ? html`<p>${texts.removal}</p>` : nothing} ${comparison(conflict, wording)}
      <sl-button slot="footer" variant=${isRemoval ? "danger" : "primary"} @click=${choose("mine")}
        >${isRemoval ? texts.confirmRemoval : texts.keepMine}</sl-button
      >
      <sl-button slot="footer" @click=${choose("theirs")}
        >${isRemoval ? texts.cancelRemoval : texts.keepTheirs}</sl-button
      >
    </sl-dialog>
  `;
}
