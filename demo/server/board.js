import { Refusal, requireText } from "./refusal.js";

const COLUMNS = ["todo", "doing", "done"];
const LABELS = ["feature", "bug", "docs"];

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

const REMARKS = [
  "I can take this one.",
  "It still happens for me.",
  "This needs a line in the help.",
];

function checked({ title, column, label, rank }) {
  if (column !== undefined && !COLUMNS.includes(column))
    throw new Refusal(422, "There is no such column.");
  return {
    ...(title !== undefined && { title: requireText(title, "title", 120) }),
    ...(column && { column }),
    ...(LABELS.includes(label) && { label }),
    ...(Number.isFinite(rank) && { rank }),
  };
}

/**
 * A plain REST server for the board, which makes the ids. It gives its routes, and `meddle`, which is
 * one change by a pretend second user. `publish` hears of every change.
 */
export function createBoard(publish) {
  let cards = SEED.map(([column, title, label], i) => ({
    id: i + 1,
    column,
    title,
    label,
    rank: i + 1,
    revision: 1,
  }));
  const remarks = [
    { id: 1, cardId: 2, author: "Second user", text: "Try a harbour with an é in its name." },
  ];
  let [lastId, turns] = [cards.length, 0];

  const find = (id) => {
    const card = cards.find((card) => card.id === Number(id));
    if (!card) throw new Refusal(404, "That card has been deleted.");
    return card;
  };
  const change = (card, fields) => {
    publish({ card: Object.assign(card, checked(fields), { revision: card.revision + 1 }) });
    return card;
  };
  const remark = ({ id: cardId }, author, text) => {
    remarks.push({ id: remarks.length + 1, cardId, author, text });
    publish({ remark: remarks.at(-1) });
    return remarks.at(-1);
  };

  const routes = {
    "GET /api/cards": ({ query }) =>
      cards
        .filter(({ label }) => label === (query.get("label") || label))
        .sort((a, b) => a.rank - b.rank || a.id - b.id),
    "GET /api/cards/*": ({ part }) => find(part),
    "POST /api/cards": ({ body }) => {
      const fields = checked({ title: "", ...body });
      cards.push({
        id: ++lastId,
        column: "todo",
        label: "feature",
        rank: lastId,
        ...fields,
        revision: 0,
      });
      return change(cards.at(-1), {});
    },
    "PATCH /api/cards/*": ({ part, body }) => change(find(part), body),
    "DELETE /api/cards/*": ({ part }) => {
      cards = cards.filter(({ id }) => id !== Number(part));
      publish({ gone: Number(part) });
      return {};
    },
    "GET /api/remarks": ({ query }) =>
      remarks.filter(({ cardId }) => cardId === Number(query.get("cardId"))),
    "POST /api/remarks": ({ body }) =>
      remark(find(body.cardId), "You", requireText(body.text, "text", 500)),
  };

  function meddle() {
    const card = cards[(++turns * 5) % cards.length];
    const next = (list, now) => list[(list.indexOf(now) + 1) % list.length];
    if (!card) return;
    if (turns % 3 === 0) remark(card, "Second user", REMARKS[(turns / 3) % REMARKS.length]);
    else
      change(
        card,
        turns % 3 === 1
          ? { column: next(COLUMNS, card.column) }
          : { label: next(LABELS, card.label) },
      );
  }

  return { routes, meddle };
}
