/** One invoice. Each input saves itself. */
import { html, nothing } from "marea";
import { bind } from "marea/forms";
import { onFirstClick } from "../common/focus.js";
import { loadNotice } from "../common/load-notice.js";
import { db } from "./data.js";
import { linesOf } from "./lines.js";
import { numberOf, statusTag } from "./parts.js";
import type { Invoice } from "./rows.js";

const errorText = (error: string | undefined) =>
  error ? html`<span class="error">${error}</span>` : nothing;

/** A new customer that the server has refused is corrected here too. */
function customerFields(id: number) {
  const customer = db.invoices.field(id, "customer");
  const name = db.customers.field(customer.value!, "name");
  const email = db.customers.field(customer.value!, "email");
  const customers = db.customers.list().data ?? [];
  return html`
    <div class="row">
      <label class="grow"
        >Customer
        <select name="customer" ${bind(customer)}>
          ${customers.map((one) => html`<option value=${one.id}>${one.name}</option>`)}
        </select>
        ${errorText(customer.error)}
      </label>
      <sl-input
        class="grow"
        name="name"
        label="Customer’s name"
        required
        ?disabled=${name.value === undefined}
        ${bind(name)}
        help-text=${name.error ?? ""}
      ></sl-input>
      <sl-input
        class="grow"
        name="email"
        label="Customer’s email"
        inputmode="email"
        ?disabled=${email.value === undefined}
        ${bind(email)}
        help-text=${email.error ?? ""}
      ></sl-input>
    </div>
  `;
}

function tagsAndFile(id: number) {
  const tags = db.invoices.field(id, "tags");
  const file = db.invoices.field(id, "attachment");
  const checkboxes = db.tags
    .list()
    .data?.map(
      (tag) =>
        html`<sl-checkbox value=${tag.id} ${bind(tags, { type: "number" })}
          >${tag.name}</sl-checkbox
        >`,
    );
  return html`
    <div class="row">
      <fieldset class="grow">
        <legend>Tags</legend>
        ${checkboxes} ${errorText(tags.error)}
      </fieldset>
      <label class="grow"
        >PDF <input type="file" accept=".pdf" ${bind(file)} />${errorText(file.error)}</label
      >
      ${typeof file.value === "string" ? html`<a class="file" href=${file.value}>Open the PDF</a>` : nothing}
    </div>
  `;
}

function buttons({ id, status, times_sent }: Invoice) {
  const remove = (): void => {
    // Django cannot bring an invoice back, so the request waits while the Undo toast shows.
    db.invoices.remove(id, { delay: 10_000 });
    location.hash = "";
  };
  return html`
    ${statusTag(status)}
    <span class="grow sent">${times_sent ? `Sent ${times_sent} ×` : nothing}</span>
    <sl-button class="remove" @click=${remove}>Remove</sl-button>
    <sl-button
      class="send"
      variant="primary"
      @click=${onFirstClick(() => db.invoices.run(id, "send"))}
      >Send</sl-button
    >
  `;
}

export function invoiceScreen(id: number) {
  const entry = db.invoices.get(id);
  const title = db.invoices.field(id, "title");
  const due = db.invoices.field(id, "due_date");
  const notes = db.invoices.field(id, "notes");
  const back = html`<a href="#">All invoices</a>`;
  // An invoice whose creation was refused has no row, but its fields stay, so that it can be corrected.
  if (title.value === undefined)
    return html`${back}
    ${entry.error || entry.fetching ? loadNotice("the invoice", entry) : html`<p>This invoice is not here.</p>`}`;

  return html`
    ${back} ${entry.error ? loadNotice("the invoice", entry) : nothing}
    <section class="panel">
      <div class="row heading">
        <h2 tabindex="-1">Invoice ${numberOf(id)}</h2>
        ${entry.data ? buttons(entry.data) : html`<span class="error">Not saved yet</span>`}
      </div>
      <div class="row">
        <sl-input
          class="grow"
          name="title"
          label="Title"
          required
          ${bind(title)}
          help-text=${title.error ?? ""}
        ></sl-input>
        <sl-input
          name="due"
          type="date"
          label="Due"
          ${bind(due)}
          help-text=${due.error ?? ""}
        ></sl-input>
      </div>
      ${customerFields(id)}
      <sl-textarea
        label="Notes"
        rows="2"
        ${bind(notes)}
        help-text=${notes.error ?? ""}
      ></sl-textarea>
      ${tagsAndFile(id)}
    </section>
    ${entry.data ? linesOf(entry.data) : nothing}
  `;
}
