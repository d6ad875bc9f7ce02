import { Refusal, requireText } from "./refusal.js";

const CATEGORIES = ["Food", "Fuel", "Gear"];
const TITLES = ["Groceries", "Diesel", "Rope", "Coffee", "Gas bottle", "Charts"];
const PAGE_SIZE = 5;
const LARGEST_AMOUNT = 1000;

function checked({ title, category, amount }) {
  if (category !== undefined && !CATEGORIES.includes(category))
    throw new Refusal(422, "There is no such category.");
  if (amount < 0) throw new Refusal(422, "An amount cannot be negative.", "amount");
  if (amount !== undefined && !Number.isInteger(amount))
    throw new Refusal(422, "An amount is a whole number.", "amount");
  if (amount > LARGEST_AMOUNT)
    throw new Refusal(422, `An amount over ${LARGEST_AMOUNT} needs approval.`, "amount");
  return {
    ...(title !== undefined && { title: requireText(title, "title", 40) }),
    ...(category !== undefined && { category }),
    ...(amount !== undefined && { amount }),
  };
}

const ORDERS = new Map([
  ["-amount", (a, b) => b.amount - a.amount],
  ["title", (a, b) => a.title.localeCompare(b.title)],
]);
const newestFirst = (a, b) => b.id - a.id;

/** The routes of the paged table. The server counts and sums, and the page never has all the rows. */
export function expenseRoutes() {
  let lastId = 32;
  let expenses = Array.from({ length: lastId }, (_, index) => ({
    id: lastId - index,
    title: TITLES[index % TITLES.length],
    category: CATEGORIES[index % CATEGORIES.length],
    amount: 10 + ((index * 35) % 90),
  }));

  function find(id) {
    const expense = expenses.find((expense) => expense.id === Number(id));
    if (!expense) throw new Refusal(404, "That expense has been removed.");
    return expense;
  }

  return {
    "GET /api/expenses": ({ query }) => {
      const start = (Number(query.get("page") ?? 1) - 1) * PAGE_SIZE;
      const rows = expenses
        .filter(({ category }) => category === (query.get("category") || category))
        .sort(ORDERS.get(query.get("order")) ?? newestFirst);
      return { rows: rows.slice(start, start + PAGE_SIZE), count: rows.length };
    },
    "GET /api/expense-totals": () => {
      const totals = Object.fromEntries(CATEGORIES.map((category) => [category, 0]));
      for (const { category, amount } of expenses) totals[category] += amount;
      return totals;
    },
    "POST /api/expenses": ({ body }) => {
      const fields = checked({ title: "", category: "Food", amount: 0, ...body });
      expenses.unshift({ id: ++lastId, ...fields });
      return expenses[0];
    },
    "PATCH /api/expenses/*": ({ part, body }) => Object.assign(find(part), checked(body)),
    "DELETE /api/expenses/*": ({ part }) => {
      const removed = find(part);
      expenses = expenses.filter((expense) => expense !== removed);
      return {};
    },
  };
}
