/** The notices of `syncStatus`. */
import { type TemplateResult, html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";
import { describeFieldErrors } from "../action/refusal.js";
import type { Tree } from "../model/tree.js";
import type { AnyCommand, RefusedEdit } from "../sync/types.js";
import { styled } from "./corner.js";
import { findPart, keepFocus } from "./focus.js";
import type { Summary, Wording } from "./sync-wording.js";

export type Refusal = RefusedEdit<Record<string, Tree>, AnyCommand>;

const TOAST_MS = 10_000;
/** A longer value is cut short in a notice. */
const MAX_VALUE_LENGTH = 80;

const buttonRow = /* @__PURE__ */ styled("display: flex; gap: 0.5rem; margin-top: 0.5rem");
const toastRow = /* @__PURE__ */ styled(
  "display: flex; gap: 0.75rem; align-items: center; justify-content: space-between",
);
const valueList = /* @__PURE__ */ styled("margin: 0.25rem 0 0; padding-inline-start: 1.25rem");

/** Makes a listener for a button that goes away. If that has the focus, the status line takes it. */
function closing(act: () => unknown): (event: Event) => void {
  return (event) => {
    const notice = (event.currentTarget as Element).closest("sl-alert")!;
    if (notice.matches(":focus-within")) findPart(event, "[part=sync-status]").focus();
    act();
  };
}

/** The values that Retry will send, each with what the server has said of it. */
function valuesOf({ kind, table, fields, error }: Refusal, wording: Wording): unknown {
  if (kind === "action") return nothing;
  const named = Object.keys(error.fields);
  // A creation has many fields, so only those that the server objects to are listed.
  const sent = kind === "update" ? wording.visible(table, Object.keys(fields)) : [];
  const items = [...new Set([...sent, ...named])].map((field) => {
    const text = Object.hasOwn(fields, field)
      ? wording.value(table, field, fields[field])
      : undefined;
    const value =
      text && text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
    const messages = named.includes(field) ? error.fields[field]! : [];
    return html`<li>
      ${wording.texts.refusedValue(wording.label(table, field), value, messages)}
    </li>`;
  });
  return items.length
    ? html`<ul ${ref(valueList)}>
        ${items}
      </ul>`
    : nothing;
}

export function refusalNotice(refusal: Refusal, wording: Wording): TemplateResult {
  const { texts } = wording;
  const { type, message, fields } = refusal.error;
  const edit = wording.edit(refusal);
  const dependants = refusal.dependants.map((dependant) => {
    const isSameRow = dependant.table === refusal.table && dependant.id === refusal.id;
    return wording.edit(dependant, isSameRow ? refusal.fields : undefined);
  });
  const isListedBelow =
    refusal.kind !== "action" && message === describeFieldErrors(fields as never);
  const sentence =
    type === "unknown"
      ? texts.unknown(edit, message)
      : texts.refused(edit, isListedBelow ? "" : message);
  return html`
    <sl-alert part="sync-refusal" variant=${type === "unknown" ? "warning" : "danger"} open>
      <div>
        ${sentence} ${valuesOf(refusal, wording)}
        ${dependants.length ? texts.dependants(dependants) : nothing}
      </div>
      <div ${ref(buttonRow)} @mousedown=${keepFocus}>
        <sl-button size="small" @click=${closing(refusal.retry)}>${texts.retry}</sl-button>
        <sl-button size="small" @click=${closing(refusal.discard)}>${texts.discard}</sl-button>
      </div>
    </sl-alert>
  `;
}

/** For an edit that the server keeps failing at, and that holds others up. */
export function failingNotice(
  edit: Summary,
  reason: string,
  wording: Wording,
  discard: () => void,
): TemplateResult {
  const { texts } = wording;
  return html`
    <sl-alert part="sync-failing" variant="warning" open>
      <div>${texts.failing(wording.edit(edit), reason)}</div>
      <div ${ref(buttonRow)} @mousedown=${keepFocus}>
        <sl-button size="small" @click=${closing(discard)}>${texts.discard}</sl-button>
      </div>
    </sl-alert>
  `;
}

/** A text with one button, which stays. */
export function promptNotice(
  part: string,
  text: string,
  label: string,
  onClick: (event: Event) => void,
): TemplateResult {
  return html`
    <sl-alert part=${part} variant="warning" open>
      <div ${ref(toastRow)}>
        <span>${text}</span>
        <sl-button size="small" @mousedown=${keepFocus} @click=${onClick}>${label}</sl-button>
      </div>
    </sl-alert>
  `;
}

/** A toast hides by itself after a while, but never from under the keyboard's focus. */
export function toast(
  part: string,
  text: string,
  close: () => void,
  button?: [label: string, act: () => void],
): TemplateResult {
  const stayOpen = (event: Event): void => {
    Object.assign(event.currentTarget!, { duration: Infinity });
  };
  return html`
    <sl-alert
      part=${part}
      variant="neutral"
      open
      closable
      duration=${TOAST_MS}
      @focusin=${stayOpen}
      @sl-hide=${closing(close)}
    >
      <div ${ref(toastRow)}>
        <span>${text}</span>
        ${button ? html`<sl-button size="small" @mousedown=${keepFocus} @click=${closing(button[1])}>${button[0]}</sl-button>` : nothing}
      </div>
    </sl-alert>
  `;
}
