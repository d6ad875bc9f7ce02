import { create, each, html, nothing, utils } from "marea";
import { bind, submit } from "marea/forms";
import { collection, resource } from "marea/query";
import { syncStatus } from "marea/shoelace";
import { type ListRequest, rest, sync } from "marea/sync";
import { onFirstClick } from "../common/focus.js";
import { loadNotice } from "../common/load-notice.js";
import { styles } from "./expenses/styles.js";

const CATEGORIES = ["Food", "Fuel", "Gear"] as const;
const ORDERS = { "-id": "Newest first", "-amount": "Largest first", title: "By title" };
const PAGE_SIZE = 5;

type Category = (typeof CATEGORIES)[number];
type Expense = { id: number; title: string; category: Category; amount: number };
type Choices = { category: Category | ""; order: keyof typeof ORDERS; page: number };
type Module = { Model: Choices; Actions: ["choose", Partial<Choices>] };

function list({ where, order, page, signal }: ListRequest<Expense>) {
  const url = `/api/expenses?category=${where.category ?? ""}&order=${order}&page=${page}`;
  return utils.json<{ rows: Expense[]; count: number }>(fetch(url, { signal }));
}

const totals = resource(() => ({
  queryKey: ["expense-totals"],
  queryFn: ({ signal }) =>
    utils.json<Record<Category, number>>(fetch("/api/expense-totals", { signal })),
}));

const rows = collection<Expense>().totals(
  totals,
  (sums, { category, amount }, sign) => (sums[category] += sign * amount),
);
const db = sync({ expenses: { rows, server: { ...rest("/api/expenses"), list }, idType: Number } });

const options = CATEGORIES.map((name) => html`<option>${name}</option>`);

function row({ id, title }: Expense, remove: (id: number) => void) {
  const category = db.expenses.field(id, "category");
  const amount = db.expenses.field(id, "amount");
  return html`
    <tr class=${amount.pending || category.pending ? "saving" : ""}>
      <th scope="row">${title} <small class="error">${amount.error ?? category.error}</small></th>
      <td>
        <select aria-label="Category of ${title}" ${bind(category)}>
          ${options}
        </select>
      </td>
      <td>
        <input type="number" step="any" required aria-label="Amount of ${title}" ${bind(amount)} />
      </td>
      <td>
        <sl-icon-button
          name="trash"
          label="Remove ${title}"
          @click=${onFirstClick(() => remove(id))}
        ></sl-icon-button>
      </td>
    </tr>
  `;
}

const total = (name: Category) =>
  html`<div>
    <dt>${name}</dt>
    <dd>${totals().data?.[name] ?? "…"}</dd>
  </div>`;

const view = create.view<Module>(({ model: { category, order, page }, actions }) => {
  const { choose } = actions.bound;
  const expenses = db.expenses.list({
    where: { category: category || undefined },
    order,
    page,
    size: PAGE_SIZE,
  });
  const shown = expenses.data ?? [];
  const before = (page - 1) * PAGE_SIZE;
  const add = submit<Record<string, string>>(({ title = "", category, amount }, form) => {
    db.expenses.create({ title, category: category as Category, amount: Number(amount) });
    form.reset();
    choose({ category: "", order: "-id", page: 1 });
  });
  const remove = (id: number): void => {
    if (shown.length === 1 && page > 1 && !expenses.hasMore) choose({ page: page - 1 });
    db.expenses.remove(id);
  };
  return html`
    <dl>${CATEGORIES.map(total)}</dl>
    ${totals().error ? loadNotice("the totals", totals()) : nothing}
    <form @submit=${add}>
      <input name="title" aria-label="New expense" placeholder="Title" required />
      <select name="category" aria-label="Its category">
        ${options}
      </select>
      <input name="amount" type="number" min="0" aria-label="Its amount" placeholder="0" required />
      <button>Add</button>
    </form>
    <div class="choices">
      <select aria-label="Show" ${bind(category, (category) => choose({ category, page: 1 }))}>
        <option value="">All categories</option>
        ${options}
      </select>
      <select aria-label="Sort" ${bind(order, (order) => choose({ order, page: 1 }))}>
        ${Object.entries(ORDERS).map(([value, label]) => html`<option value=${value}>${label}</option>`)}
      </select>
    </div>
    <table aria-label="Expenses">
      <tbody>
        ${each(
          shown,
          (expense) => expense.id,
          (expense) => row(expense, remove),
        )}
      </tbody>
    </table>
    ${loadNotice("the expenses", expenses)}
    <nav aria-label="Pages">
      <sl-button size="small" ?disabled=${page === 1} @click=${() => choose({ page: page - 1 })}
        >Previous</sl-button
      >
      <span
        >${shown.length ? `${before + 1} to ${before + shown.length} of ${expenses.count ?? "…"}` : nothing}</span
      >
      <sl-button
        size="small"
        ?disabled=${!expenses.hasMore}
        @click=${() => choose({ page: page + 1 })}
        >Next</sl-button
      >
    </nav>
    ${syncStatus(db)}
  `;
});

/** One page of expenses, with the server's count and totals. The server refuses an amount over 1,000. */
create.element<Module>("x-expenses", {
  model: { category: "", order: "-id", page: 1 },
  controller: create.controller<Module>(({ actions }) => ({
    choose: (choices) => actions.produce((draft) => Object.assign(draft, choices)),
  })),
  view,
  styles,
});

export const markup = html`<x-expenses></x-expenses>`;
