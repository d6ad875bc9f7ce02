import { Refusal, requireText } from "./refusal.js";

const COLUMNS = ["todo", "doing", "done"];
const SEED = [
  ["todo", "Export the tide table as CSV", "feature"],
  ["todo", "Harbour search ignores accents", "bug"],
  ["todo", "Explain chart datum in the help", "docs"],
  ["todo", "Warn before a spring tide", "feature"],
  ["doing", "Show moon phases on the chart", "feature"],
  ["doing", "Times are an hour off in summer", "bug"],
  ["done", "Keep favourite harbours offline", "feature"],
  ["done", "Describe the units setting", "docs"],
];

/** The board's routes. The client makes a card's id, and the server its number. */
export function boardRoutes() {
  let cards = SEED.map(([column, title, label], i) => ({
    id: `seed-${i}`,
    number: i + 1,
    column,
    title,
    label,
  }));
  let numbered = cards.length;

  const find = (id) => {
    const card = cards.find((card) => card.id === id);
    if (!card) throw new Refusal(404, "That card has been deleted.");
    return card;
  };

  const place = (card, { column, before }) => {
    if (!COLUMNS.includes(column)) throw new Refusal(422, "There is no such column.");
    cards = cards.filter((other) => other.id !== card.id);
    const index = cards.findIndex((other) => other.id === before);
    cards.splice(index < 0 ? cards.length : index, 0, Object.assign(card, { column }));
    return card;
  };

  return {
    "GET /api/cards": () => cards,

    "POST /api/cards": ({ body }) => {
      const id = requireText(body.id, "id", 40);
      const title = requireText(body.title, "title", 120);
      const label = ["bug", "docs"].includes(body.label) ? body.label : "feature";
      return place({ id, number: ++numbered, title, label }, body);
    },

    "PATCH /api/cards/*": ({ part, body }) =>
      "title" in body
        ? Object.assign(find(part), { title: requireText(body.title, "title", 120) })
        : place(find(part), body),

    "DELETE /api/cards/*": ({ part }) => {
      cards = cards.filter((card) => card.id !== part);
      return {};
    },
  };
}
