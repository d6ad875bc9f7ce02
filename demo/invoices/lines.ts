/** The lines of an invoice. */
import { each, html } from "marea";
import { bind, submit } from "marea/forms";
import { focusAfterRender, onFirstClick } from "../common/focus.js";
import { db } from "./data.js";

import type { Invoice, Line } from "./rows.js";

/** Numbers all the lines afresh, since two users may have given the same position. */
function move(id: number, step: number): void {
  const lines = [...db.invoices.rows(db.lines.rows(id).data!.invoice).data!.lines];
  const from = lines.findIndex((line) => line.id === id);
  if (!lines[from + step]) return;
  lines.splice(from + step, 0, ...lines.splice(from, 1));
  db.batch(() => lines.forEach((line, index) => db.lines.update(line.id, { position: index + 1 })));
}

function lineRow({ id, description, amount }: Line) {
  const text = db.lines.field(id, "description");
  const quantity = db.lines.field(id, "quantity");
  const price = db.lines.field(id, "unit_price");
  const remove = onFirstClick((event) => {
    db.lines.remove(id);
    focusAfterRender(event, "form.line sl-input");
  });
  const moveBy = (step: number) => onFirstClick(() => move(id, step));
  return html`
    <li class="line">
      <sl-input label="Description" required ${bind(text)} help-text=${text.error ?? ""}></sl-input>
      <sl-input
        label="Quantity"
        type="number"
        required
        ${bind(quantity)}
        help-text=${quantity.error ?? ""}
      ></sl-input>
      <sl-input
        label="Price"
        inputmode="decimal"
        required
        ${bind(price)}
        help-text=${price.error ?? ""}
      ></sl-input>
      <span class="number amount">${amount ?? "…"}</span>
      <span class="buttons">
        <sl-icon-button
          name="arrow-up"
          label="Move ${description} up"
          @click=${moveBy(-1)}
        ></sl-icon-button>
        <sl-icon-button
          name="arrow-down"
          label="Move ${description} down"
          @click=${moveBy(1)}
        ></sl-icon-button>
        <sl-icon-button
          name="trash3"
          label="Remove ${description}"
          @click=${remove}
        ></sl-icon-button>
      </span>
    </li>
  `;
}

export function linesOf({ id, lines, total }: Invoice) {
  const add = submit<Record<"description" | "quantity" | "price", string>>((entered, form) => {
    db.lines.create({
      invoice: id,
      position: (lines.at(-1)?.position ?? 0) + 1,
      description: entered.description,
      quantity: Number(entered.quantity),
      unit_price: entered.price,
    });
    form.reset();
    form.querySelector<HTMLElement>("sl-input")!.focus();
  });
  return html`
    <section class="panel">
      <h2>Lines</h2>
      <ul>
        ${each(lines, (line) => line.id, lineRow)}
      </ul>
      <form class="line" @submit=${add}>
        <sl-input name="description" label="New line" required autocomplete="off"></sl-input>
        <sl-input
          name="quantity"
          label="Quantity"
          type="number"
          min="1"
          value="1"
          required
        ></sl-input>
        <sl-input name="price" label="Price" type="number" step="0.01" required></sl-input>
        <sl-button type="submit">Add</sl-button>
      </form>
      <p class="number total">Total <b>${total ?? "…"}</b></p>
    </section>
  `;
}
