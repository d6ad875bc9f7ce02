/** Types at random, against a slow server that trims and refuses, and a colleague. */
import { html } from "marea";
import { bind } from "marea/forms";
import { fire, type } from "../support/fields.js";
import { expect, gate } from "../support/index.js";
import { dice } from "../support/world/dice.js";
import { refusalOf, setUpShop } from "../sync/shop.js";

async function play(seed) {
  const { pick } = dice(seed);
  const { db, server, show, rested } = await setUpShop();
  const title = db.invoices.field(1, "title", { delay: 60_000 });
  const input = (await show(() => html`<input ${bind(title)} />`)).element.shadowRoot
    .firstElementChild;
  const held = [];
  server.intercept = async (act, { method, body }) => {
    if (method === "GET") return act();
    held.push(gate());
    await held.at(-1).promise;
    return body.includes("!") ? refusalOf({ title: ["No shouting."] })() : act();
  };

  /** The text as the user's own keys have left it, while the input has the focus, and the last such text. */
  let typed;
  let lastTyped;
  let theirCount = 0;
  const STEPS = {
    async key() {
      await type(input, pick(["a", "b", " ", " ", "!", "\b"]));
      if (input.value !== (typed ?? before)) typed = lastTyped = input.value;
    },
    pause: () => db.flush(),
    answer: () => held.shift()?.open(),
    colleague: () =>
      db.invoices.rows.receive(server.change("invoices", 1, { title: `theirs ${++theirCount}` })),
    leave() {
      input.blur();
      fire(input, "focusout");
      typed = undefined;
    },
  };
  let before;
  for (let step = 0; step < 25; step++) {
    before = input.value;
    const name = pick([
      "key",
      "key",
      "key",
      "pause",
      "answer",
      "answer",
      "leave",
      ...(seed % 3 || held.length || step > 12 ? [] : ["colleague"]),
    ]);
    await STEPS[name]();
    await rested();
    if (name === "colleague")
      lastTyped = typed === undefined && !db.waiting.length ? undefined : lastTyped;
    if (typed !== undefined) expect(input.value, `seed ${seed}, after ${name}`).to.equal(typed);
  }

  STEPS.leave();
  for (await rested(); held.length; await rested()) await STEPS.answer();
  const saved = server.find("invoices", 1).title;
  const isSaved =
    saved === lastTyped?.trim() || (theirCount > 0 && saved.startsWith("theirs") && !title.error);
  const hasError = title.error && input.value === lastTyped;
  const isInConflict = db.conflicts[0]?.mine.title === lastTyped;
  expect(
    lastTyped === undefined || isSaved || hasError || isInConflict,
    `seed ${seed}: "${lastTyped}" is lost`,
  ).to.equal(true);
  expect(input.value, `seed ${seed}, at rest`).to.equal(title.error ? title.value : saved);
}

describe("what a user has typed last is saved, or has an error, or is in a conflict", () => {
  for (let seed = 1; seed <= 24; seed++) it(`with seed ${seed}`, () => play(seed));
});
