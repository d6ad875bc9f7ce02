/** Templates that both screens use. */
import { html, isTempId } from "marea";
import { STATUSES, type Status } from "./rows.js";

const VARIANTS = { draft: "neutral", sent: "primary", paid: "success" };

export const numberOf = (id: number): string => (isTempId(id) ? "New" : `#${id}`);

export const statusTag = (status: Status) =>
  html`<sl-tag size="small" pill variant=${VARIANTS[status]}>${STATUSES[status]}</sl-tag>`;

export const optionsOf = (labels: Record<string, string>) =>
  Object.entries(labels).map(([value, label]) => html`<option value=${value}>${label}</option>`);
