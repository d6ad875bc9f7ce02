import "@shoelace-style/shoelace/dist/components/textarea/textarea.js";
import { setBasePath } from "@shoelace-style/shoelace/dist/utilities/base-path.js";
import { type MareaElement, create, html, nothing } from "marea";
import { syncStatus } from "marea/shoelace";
import "../common/shoelace.js";
import { undoButtons, undoWithKeyboard } from "../common/undo.js";
import { db } from "./data.js";
import { invoiceScreen } from "./invoice.js";
import { listScreen } from "./list.js";
import { newInvoiceForm } from "./new-invoice.js";
import { state } from "./state.js";
import { styles } from "./styles.js";
import { SIGN_IN_URL, endSession, userName } from "./user.js";

setBasePath("/static/shoelace");

async function signOut(): Promise<void> {
  const unsaved = db.waiting.length + db.refused.length + db.conflicts.length;
  if (unsaved && !confirm("Some changes have not been saved. Sign out and lose them?")) return;
  await db.end();
  endSession();
}

const signInLink = html`<a href=${SIGN_IN_URL}>Sign in</a>`;

function view() {
  if (db.status === "ended") return html`<p role="status">You have signed out. ${signInLink}</p>`;
  const { openId } = state.model;
  return html`
    <header class="row heading">
      <h1>Billing</h1>
      <div class="grow">
        ${syncStatus(db, {
          name: { lines: (line) => line.description },
          fields: { lines: { position: "place", unit_price: "price" } },
        })}
      </div>
      ${db.status === "paused" ? signInLink : nothing}
      <span>${undoButtons(db)}</span>
      <sl-button class="sign-out" size="small" @click=${signOut}>Sign out ${userName}</sl-button>
    </header>
    ${openId ? invoiceScreen(openId) : [listScreen(), newInvoiceForm()]}
  `;
}

await db.ready;

/** Invoices, on an unchanged Django REST Framework. */
create.element<{ Model: object }>("invoice-app", { model: {}, view, styles });

undoWithKeyboard(db);

// The link that had the focus has gone with its screen.
addEventListener("hashchange", async () => {
  const app = document.querySelector<MareaElement<{ Model: object }>>("invoice-app")!;
  await app.updateComplete;
  app.renderRoot.querySelector<HTMLElement>("h2")?.focus();
});
