/** The form that starts an invoice, for a customer that may be new too. */
import { html } from "marea";
import { submit } from "marea/forms";
import { db } from "./data.js";

/** A name that no customer has makes a new one. The invoice can refer to it at once. */
function customerIdOf(name: string): number {
  const known = db.customers.list().data?.find((customer) => customer.name === name);
  return known?.id ?? db.customers.create({ name, email: "" }).id;
}

const start = submit<{ title: string; customer: string }>(({ title, customer }) => {
  const { id } = db.batch(() =>
    db.invoices.create({ title, customer: customerIdOf(customer.trim()) }),
  );
  location.hash = String(id);
});

export const newInvoiceForm = () => html`
  <form class="panel new" @submit=${start}>
    <h2>New invoice</h2>
    <div class="row">
      <sl-input class="grow" name="title" label="Title" required autocomplete="off"></sl-input>
      <label class="grow"
        >Customer, known or new
        <input name="customer" list="customers" required autocomplete="off" />
      </label>
      <datalist id="customers">
        ${db.customers.list().data?.map(({ name }) => html`<option value=${name}></option>`)}
      </datalist>
      <sl-button type="submit" variant="primary">Create</sl-button>
    </div>
  </form>
`;
