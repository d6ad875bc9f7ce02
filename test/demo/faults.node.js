import assert from "node:assert/strict";
import { it } from "node:test";
import { demo } from "../support/demo.js";
import { open } from "../support/page.js";

/** In the page: counts the requests that failed, apart from silent syncs, and the reports. */
function keepCount() {
  const tally = (globalThis.tally = { refused: 0, dropped: 0, reports: [] });
  const real = fetch;
  globalThis.fetch = async (url, init) => {
    const counts = url.startsWith("/api/cards") && !url.endsWith("?sync");
    const response = await real(url, init).catch((error) => {
      if (counts) tally.dropped++;
      throw error;
    });
    if (counts && !response.ok) tally.refused++;
    return response;
  };
  addEventListener("marea-error", (event) => {
    tally.reports.push({ id: event.detail.id, type: event.detail.type });
    event.preventDefault();
  });
}

/** In the page: works the board's own controls at random, without waiting for the server. */
async function operate(count, seed) {
  const random = (below) =>
    Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
  const all = (selector) => globalThis.$$(`issue-board >>> ${selector}`);
  const any = (selector) => all(selector)[random(all(selector).length)];
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const enter = (field, text) => {
    if (!field) return false;
    field.value = text;
    field.closest("form").requestSubmit();
    return true;
  };
  const click = (selector) => {
    const control = any(selector);
    control?.click();
    return Boolean(control);
  };
  const create = (n) => enter(any(".add sl-input"), `Card ${n}`);
  const move = () => click("[name^=arrow-left], [name^=arrow-right]");
  const remove = () => click("[name=trash3]");
  const rename = async (n) =>
    click("button.title") && (await pause(0), enter(any("sl-input.title"), `Title ${n}`));
  const operations = [
    create,
    create,
    move,
    move,
    move,
    rename,
    rename,
    remove,
    remove,
    () => click(".undo"),
    () => click(".refetch:not([loading])"),
    () => click("sl-alert sl-button"),
  ];

  let done = 0;
  for (let tries = 0; done < count && tries < count * 5; tries++) {
    if (await operations[random(operations.length)](done)) done++;
    await pause(random(25));
  }
  return done;
}

function screen() {
  return globalThis.$$("issue-board >>> [data-id]").map((card) => ({
    id: card.dataset.id,
    column: card.closest("[data-column]").dataset.column,
    title: card.querySelector(".title").textContent.trim(),
    number: Number(card.querySelector(".number").textContent.trim().slice(1)),
  }));
}

it(
  "ends equal to the server after 500 random operations in two tabs on a bad network",
  { timeout: 240_000 },
  async (t) => {
    const server = await demo(t, 2026);
    const prepare = (page) => page.evaluateOnNewDocument(keepCount);
    const tabs = [await open(t, server.url, { prepare }), await open(t, server.url, { prepare })];
    for (const tab of tabs) await tab.exists("issue-board >>> [data-id]");

    await server.network({ latency: 20, failureRate: 0.15, dropRate: 0.2 });
    const done = await Promise.all(tabs.map((tab, i) => tab.evaluate(operate, 250, i + 1)));
    assert.deepEqual(done, [250, 250]);
    const writing = () =>
      ["Create", "Rename", "Move", "Delete"].some((name) =>
        document.querySelector("issue-board").running(name),
      );
    for (const tab of tabs) await tab.until(`!(${writing})()`);
    await server.network({ failureRate: 0, dropRate: 0 });

    const cards = await server.call("GET", "cards");
    const expected = ["todo", "doing", "done"].flatMap((name) =>
      cards
        .filter(({ column }) => column === name)
        .map(({ id, column, title, number }) => ({ id, column, title, number })),
    );
    for (const tab of tabs) {
      await tab.until(() => {
        const board = document.querySelector("issue-board");
        return !board.running() && !board.model.behind && !board.isUpdatePending;
      });
      assert.deepEqual(await tab.evaluate(screen), expected);
      assert.equal(await tab.text("issue-board >>> .pending"), "");
      assert.equal(
        await tab.evaluate(() => document.querySelector("issue-board").validate.contains()),
        false,
      );

      // An action on a card that is gone fails without a request.
      const { refused, dropped, reports } = await tab.evaluate(() => globalThis.tally);
      const ofType = (test) => reports.filter(({ type }) => test(type)).length;
      const gone = ofType((type) => type === "gone");
      t.diagnostic(`${refused} refused, ${dropped} dropped, ${gone} on cards that were gone`);
      assert.deepEqual(
        [ofType(Number.isInteger), ofType((type) => type === "offline")],
        [refused, dropped],
      );
      assert.equal(new Set(reports.map(({ id }) => id)).size, refused + dropped + gone);
      assert.ok(refused > 10 && dropped > 0, "the network was bad");
      assert.deepEqual(tab.problems, []);
    }
  },
);
