/** The list of invoices, with its filters and pages. */
import { each, html, nothing } from "marea";
import { bind } from "marea/forms";
import { loadNotice } from "../common/load-notice.js";
import { db } from "./data.js";
import { numberOf, optionsOf, statusTag } from "./parts.js";
import { type Invoice, STATUSES } from "./rows.js";
import { ORDERS, state } from "./state.js";

const { filter, turnTo } = state.bound;

function filters() {
  const { status, order, search } = state.model;
  return html`
    <div class="row">
      <sl-input
        class="grow"
        type="search"
        label="Search"
        clearable
        ${bind(search, (search) => filter({ search }))}
      ></sl-input>
      <label
        >Status
        <select name="status" ${bind(status, (status) => filter({ status }))}>
          ${optionsOf({ "": "All", ...STATUSES })}
        </select>
      </label>
      <label
        >Sort by
        <select name="order" ${bind(order, (order) => filter({ order }))}>
          ${optionsOf(ORDERS)}
        </select>
      </label>
    </div>
  `;
}

const invoiceRow = (invoice: Invoice) => html`
  <tr class=${db.invoices.rows(invoice.id).validate.contains() ? "saving" : ""}>
    <td class="wide">${numberOf(invoice.id)}</td>
    <th scope="row">
      <a href="#${invoice.id}">${invoice.title}</a>
      <small>${db.customers.rows(invoice.customer).data?.name ?? invoice.customer_name}</small>
    </th>
    <td class="wide">${invoice.due_date}</td>
    <td>${statusTag(invoice.status)}</td>
    <td class="number">${invoice.total ?? "…"}</td>
  </tr>
`;

const invoiceTable = (invoices: readonly Invoice[]) => html`
  <table aria-label="Invoices">
    <thead>
      <tr>
        <th class="wide">No.</th>
        <th>Invoice</th>
        <th class="wide">Due</th>
        <th>Status</th>
        <th class="number">Total</th>
      </tr>
    </thead>
    <tbody>
      ${each(invoices, (invoice) => invoice.id, invoiceRow)}
    </tbody>
  </table>
`;

export function listScreen() {
  const { status, order, search, page } = state.model;
  const list = db.invoices.list({
    where: { status: status || undefined },
    order,
    page,
    params: { search: search.trim() },
  });
  const unpaid = list.data?.filter((invoice) => invoice.status !== "paid") ?? [];
  const markAsPaid = () =>
    db.batch(() => unpaid.forEach(({ id }) => db.invoices.update(id, { status: "paid" })));

  return html`
    <section class="panel">
      <h2 tabindex="-1">Invoices</h2>
      ${filters()} ${loadNotice("the invoices", list)}
      ${list.data?.length ? invoiceTable(list.data) : nothing}
      ${list.data?.length === 0 ? html`<p role="status">There are no invoices here.</p>` : nothing}
      <nav class="row" aria-label="Pages">
        <sl-button class="previous" ?disabled=${page === 1} @click=${() => turnTo(page - 1)}
          >Previous</sl-button
        >
        <sl-button class="next" ?disabled=${!list.hasMore} @click=${() => turnTo(page + 1)}
          >Next</sl-button
        >
        <span class="grow">Page ${page}, ${list.count ?? "…"} in all</span>
        <sl-button
          class="pay"
          ?disabled=${!unpaid.length || list.isPlaceholder}
          @click=${markAsPaid}
          >Mark this page as paid</sl-button
        >
      </nav>
    </section>
  `;
}
