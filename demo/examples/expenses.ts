import { keepPreviousData } from "@tanstack/query-core";
import { create, each, html, utils } from "marea";
import { bind, submit } from "marea/forms";
import { collection, resource } from "marea/query";
import { syncStatus } from "marea/shoelace";
import { rest, sync } from "marea/sync";
import { styles } from "./expenses/styles.js";

const CATEGORIES = ["Food", "Fuel", "Gear"] as const;
const PAGE_SIZE = 5;

type Category = (typeof CATEGORIES)[number];
type Expense = { id: number; title: string; category: Category; amount: number };

const page = resource((number: number) => ({
  queryKey: ["expenses", number],
  queryFn: ({ signal }) =>
    utils.json<{ rows: Expense[]; count: number }>(
      fetch(`/api/expenses?page=${number}`, { signal }),
    ),
  placeholderData: keepPreviousData,
}));

const totals = resource(() => ({
  queryKey: ["expense-totals"],
  queryFn: ({ signal }) =>
    utils.json<Record<Category, number>>(fetch("/api/expense-totals", { signal })),
}));

const expenses = collection<Expense>()
  .in(page, {
    path: "rows",
    count: "count",
    size: PAGE_SIZE,
    order: (a, b) => b.id - a.id,
    grows: (number) => number === 1,
  })
  .totals(totals, (sums, { category, amount }, sign) => (sums[category] += sign * amount));

const db = sync({ expenses: { rows: expenses, server: rest("/api/expenses"), idType: Number } });

type Module = { Model: { page: number }; Actions: ["turnTo", number] };

const controller = create.controller<Module>(({ actions }) => ({
  turnTo: (number) => actions.produce((draft) => (draft.page = number)),
}));

const options = (chosen?: Category) =>
  CATEGORIES.map((name) => html`<option .selected=${name === chosen}>${name}</option>`);

function row({ id, title, category, amount }: Expense) {
  const setCategory = (category: Category) => db.expenses.update(id, { category });
  const setAmount = (amount: number) =>
    db.expenses.update(id, { amount: amount || 0 }, { delay: 400 });
  return html`
    <tr class=${expenses(id).validate.contains() ? "saving" : ""}>
      <th scope="row">${title}</th>
      <td>
        <select aria-label="Category of ${title}" ${bind(category, setCategory)}>
          ${options(category)}
        </select>
      </td>
      <td>
        <input type="number" min="0" aria-label="Amount of ${title}" ${bind(amount, setAmount)} />
      </td>
      <td>
        <sl-icon-button
          name="trash"
          label="Remove ${title}"
          @click=${() => db.expenses.remove(id)}
        ></sl-icon-button>
      </td>
    </tr>
  `;
}

const view = create.view<Module>(({ model, actions }) => {
  const { data, error } = page(model.page);
  if (!data) return html`<p>${error?.message ?? "Loading…"}</p>`;
  const before = (model.page - 1) * PAGE_SIZE;
  const turnTo = (number: number) => actions.dispatch(["turnTo", number]);
  const add = submit<Record<string, string>>(({ title = "", category, amount }, form) => {
    db.expenses.create({ title, category: category as Category, amount: Number(amount) });
    form.reset();
    turnTo(1);
  });
  return html`
    <dl>
      ${CATEGORIES.map(
        (name) =>
          html`<div>
            <dt>${name}</dt>
            <dd>${totals().data?.[name] ?? "…"}</dd>
          </div>`,
      )}
    </dl>
    <form @submit=${add}>
      <input name="title" aria-label="New expense" placeholder="Title" required />
      <select name="category" aria-label="Its category">
        ${options()}
      </select>
      <input name="amount" type="number" min="0" aria-label="Its amount" placeholder="0" required />
      <button>Add</button>
    </form>
    <table aria-label="Expenses">
      <tbody>
        ${each(data.rows, (expense) => expense.id, row)}
      </tbody>
    </table>
    <nav aria-label="Pages">
      <sl-button size="small" ?disabled=${model.page === 1} @click=${() => turnTo(model.page - 1)}
        >Newer</sl-button
      >
      <span
        >${data.rows.length ? `${before + 1} to ${before + data.rows.length}` : "None"} of
        ${data.count}</span
      >
      <sl-button
        size="small"
        ?disabled=${before + PAGE_SIZE >= data.count}
        @click=${() => turnTo(model.page + 1)}
        >Older</sl-button
      >
    </nav>
    ${syncStatus(db, { name: { expenses: (expense) => expense.title } })}
  `;
});

/** One page of expenses, with the server's count and totals. The server refuses an amount over 1,000. */
create.element<Module>("x-expenses", { model: { page: 1 }, controller, view, styles });

export const markup = html`<x-expenses></x-expenses>`;
