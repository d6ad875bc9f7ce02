/** The demo's own controls beside the board. An application needs none of this. */
import { create, css, html, nothing } from "marea";
import { bind } from "marea/forms";
import { inspect } from "marea/inspector";
import { toasts } from "marea/shoelace";
import { api } from "../common/api.js";
import { connection } from "../common/connection.js";
import { allCards, db } from "./data.js";

type Module = {
  Model: { isInspecting: boolean };
  Actions: ["causeConflict"] | ["toggleInspector"];
};

let closeInspector: (() => void) | undefined;

const controller = create.controller<Module>(({ actions: { io, produce } }) => ({
  *causeConflict() {
    yield* io(async ({ signal }) => {
      const base = allCards().data?.[0];
      if (!base) throw new Error("Add a card first.");
      await api(`POST /second-user/${base.id}`, signal);
      // This is what a visitor does who began to type before the second user saved.
      db.cards.update(base.id, { title: `${base.title.slice(0, 100)} today` }, { base });
    });
  },

  toggleInspector() {
    closeInspector = closeInspector ? void closeInspector() : inspect();
    const isInspecting = !!closeInspector;
    return produce((draft) => (draft.isInspecting = isInspecting));
  },
}));

function waitingList() {
  const items = db.waiting.map(
    ({ table, kind, fields, isSent }) => html`
      <li>
        <b>${table}.${kind}</b>
        <code>${JSON.stringify(fields)}</code>
        <span class="status">${isSent ? "sent" : "queued"}</span>
      </li>
    `,
  );
  return items.length
    ? html`<ol aria-label="Waiting edits">
        ${items}
      </ol>`
    : nothing;
}

const view = create.view<Module>(
  (self) => html`
    <div class="buttons">
      <sl-switch size="small" ${bind(connection.model.offline, connection.bound.set)}
        >Offline</sl-switch
      >
      <sl-button
        class="conflict"
        size="small"
        ?loading=${!!self.running("causeConflict")}
        @click=${self.actions.bound.causeConflict}
      >
        Cause a conflict
      </sl-button>
      <sl-button class="inspect" size="small" @click=${self.actions.bound.toggleInspector}>
        ${self.model.isInspecting ? "Close" : "Open"} the inspector
      </sl-button>
    </div>
    <ul>
      <li>Press “Fail the next change”, and move three cards quickly. Only the first goes back.</li>
      <li>“Cause a conflict” has you and the second user rename the same card.</li>
      <li>Go offline, edit and reload. Your edits wait here until you are back online.</li>
      <li>Ctrl+Z undoes any edit, and Ctrl+Shift+Z redoes it. On a Mac, use Cmd.</li>
    </ul>
    ${waitingList()} ${toasts(self)}
  `,
);

create.element<Module>("board-controls", {
  model: { isInspecting: false },
  controller,
  view,
  styles: css`
    .buttons {
      display: flex;
      flex-wrap: wrap;
      align-items: center;
      gap: 0.75rem;
    }
    ul,
    ol {
      margin: 0.9rem 0 0;
      padding-left: 1.1rem;
      font-size: 0.8rem;
      line-height: 1.6;
      color: var(--muted);
    }
    ol {
      padding: 0.5rem 0.75rem;
      border-radius: 0.5rem;
      background: var(--well);
    }
    ol li {
      display: flex;
      gap: 0.75rem;
    }
    code {
      flex: 1;
      overflow: hidden;
      white-space: nowrap;
      text-overflow: ellipsis;
    }
  `,
});
