import { create, css, html } from "marea";
import { bind } from "marea/forms";
import { connection } from "../common/connection.js";
import { box } from "./store.js";

/** The Offline switch, and how many changes wait in the outbox. */
create.element<{ Model: object }>("offline-switch", {
  model: {},
  view: () => html`
    <sl-switch size="small" ${bind(connection.model.offline, connection.bound.set)}
      >Offline</sl-switch
    >
    <span role="status">${box.items.length} waiting</span>
  `,
  styles: css`
    :host {
      display: flex;
      align-items: center;
      justify-content: space-between;
      margin-bottom: 0.9rem;
    }
    span {
      font-size: 0.8rem;
      color: var(--muted);
    }
  `,
});
