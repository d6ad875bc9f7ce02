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
  // Versions start from the time, so that after a restart they are higher than any that a page has.
  const firstVersion = Date.now();
  const cards = SEED.map(([column, title, label], index) => ({
    id: index + 1,
    version: firstVersion,
    column,
    title,
    label,
    rank: index + 1,
  }));
  const removedIds = new Set();
  let remarks = [
    { id: 1, cardId: 2, author: "Second user", text: "Try a harbour with an é in its name." },
  ];
  let lastRemarkId = 1;
  let turns = 0;

  const liveCards = () => cards.filter(({ id }) => !removedIds.has(id));

  function find(id, { among = liveCards(), ifMatch } = {}) {
    const card = among.find((card) => card.id === Number(id));
    if (!card) throw new Refusal(404, "That card has been removed.");
    if (ifMatch && ifMatch !== `"${card.version}"`)
      throw new Refusal(412, "That card has changed.");
    return card;
  }

  function change(card, fields) {
    Object.assign(card, checked(fields), { version: card.version + 1 });
    publish("card", card);
    return card;
  }

  function addRemark(card, author, text) {
    const remark = { id: ++lastRemarkId, cardId: card.id, author, text };
    remarks.push(remark);
    publish("remark", remark);
    return remark;
  }

  const routes = {
    "GET /api/cards": ({ query }) =>
      liveCards()
        .filter(({ label }) => label === (query.get("label") || label))
        .sort((a, b) => a.rank - b.rank || a.id - b.id),
    "GET /api/cards/*": ({ part }) => find(part),
    "POST /api/cards": ({ body }) => {
      const id = cards.length + 1;
      const fields = checked({ title: "", ...body });
      cards.push({
        id,
        version: firstVersion,
        column: "todo",
        label: "feature",
        rank: id,
        ...fields,
      });
      return change(cards.at(-1), {});
    },
    "PATCH /api/cards/*": ({ part, body, ifMatch }) => change(find(part, { ifMatch }), body),
    "DELETE /api/cards/*": ({ part, ifMatch }) => {
      const { id } = find(part, { ifMatch });
      removedIds.add(id);
      publish("cardRemoved", id);
      return {};
    },
    "POST /api/restored-cards/*": ({ part }) => {
      const card = find(part, { among: cards });
      removedIds.delete(card.id);
      return change(card, {});
    },

    "GET /api/remarks": ({ query }) =>
      remarks.filter(({ cardId }) => cardId === Number(query.get("cardId"))),
    "POST /api/remarks": ({ body }) =>
      addRemark(find(body.cardId), "You", requireText(body.text, "text", 500)),
    "DELETE /api/remarks/*": ({ part }) => {
      remarks = remarks.filter(({ id }) => id !== Number(part));
      publish("remarkRemoved", Number(part));
      return {};
    },

    "POST /api/second-user/*": ({ part }) => {
      const card = find(part);
      return change(card, { title: `${card.title.slice(0, 100)} next week` });
    },
  };

  function meddle() {
    turns++;
    const live = liveCards();
    const card = live[(turns * 5) % live.length];
    const next = (list, now) => list[(list.indexOf(now) + 1) % list.length];
    if (!card) return;
    if (turns % 3 === 1) change(card, { column: next(COLUMNS, card.column) });
    else if (turns % 3 === 2) change(card, { label: next(LABELS, card.label) });
    else addRemark(card, "Second user", REMARKS[(turns / 3) % REMARKS.length]);
  }

  return { routes, meddle };
}
