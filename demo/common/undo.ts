import { html } from "marea";
import { focusAfterRender } from "./focus.js";

interface History {
  readonly canUndo: boolean;
  readonly canRedo: boolean;
  undo(): void;
  redo(): void;
}

/** A button that runs out is disabled, so the other one takes the focus. */
export function undoButtons(history: History) {
  const undo = (event: Event): void => {
    history.undo();
    if (!history.canUndo) focusAfterRender(event, "[label=Redo]");
  };
  const redo = (event: Event): void => {
    history.redo();
    if (!history.canRedo) focusAfterRender(event, "[label=Undo]");
  };
  return html`
    <sl-icon-button
      name="arrow-counterclockwise"
      label="Undo"
      ?disabled=${!history.canUndo}
      @click=${undo}
    ></sl-icon-button>
    <sl-icon-button
      name="arrow-clockwise"
      label="Redo"
      ?disabled=${!history.canRedo}
      @click=${redo}
    ></sl-icon-button>
  `;
}

/** Ctrl+Z undoes, and Ctrl+Shift+Z redoes. On a Mac it is Cmd. */
export function undoWithKeyboard(history: History): void {
  addEventListener("keydown", (event) => {
    const isShortcut = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
    // A text field has an undo of its own.
    const isTyping = (event.composedPath()[0] as Element).matches(":read-write");
    if (!isShortcut || isTyping) return;
    event.preventDefault();
    if (event.shiftKey) history.redo();
    else history.undo();
  });
}
