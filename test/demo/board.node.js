import assert from "node:assert/strict";
import { it } from "node:test";
import { assertAccessible, demo, holdRequests, storageAtRest } from "../support/demo.js";
import { open } from "../support/page.js";
import { eventually } from "../support/rest.js";

const inBoard = (selector) => `issue-board >>> ${selector}`;
const numbers = (column) => inBoard(`[data-column=${column}] .number`);
const inCard = (id, selector) => inBoard(`[data-id="${id}"] ${selector}`);
const button = (id, icon) => inCard(id, `[name=${icon}]`);
const STATUS = inBoard("[part=sync-status]");
const REFUSAL = inBoard("[part=sync-refusal] div:first-child");
const RETRY = inBoard("[part=sync-refusal] sl-button:first-child");
const DISCARD = inBoard("[part=sync-refusal] sl-button:last-child");
const OFFLINE = "board-controls >>> sl-switch";
const FIRST_TITLE = "Export the tide table as CSV";

async function board(t, server, options) {
  const page = await open(t, server.url, options);
  await page.shows(numbers("todo"), "#1|#2|#3|#4");
  await page.exists(`${button(8, "trash3")} >>> sl-icon >>> svg`);
  const press = async (...keys) => {
    for (const combination of keys) {
      const [key, ...modifiers] = combination.split("+").reverse();
      for (const modifier of modifiers) await page.keyboard.down(modifier);
      await page.keyboard.press(key);
      for (const modifier of modifiers) await page.keyboard.up(modifier);
      await page.evaluate(() => new Promise(requestAnimationFrame));
    }
  };
  const typeInTitle = async (id, text) => {
    await page.focus(inCard(id, "textarea"));
    await press("Control+End");
    await page.keyboard.type(text);
  };
  /** Waits for a button of Shoelace's to render, and clicks it. */
  const push = async (selector) => {
    await page.exists(`${selector} >>> button`);
    await page.locator(selector).click();
  };
  const saved = () => page.shows(STATUS, "All changes saved");
  return Object.assign(page, { press, typeInTitle, push, saved });
}

it("serves on loopback, and shows skeletons until the cards come", async (t) => {
  const server = await demo(t);
  assert.match(server.address, /^(127\.0\.0\.1|::1)$/);
  const hang = () => {
    const real = fetch;
    globalThis.fetch = (url, init) =>
      url.startsWith("/api/cards") ? new Promise(() => {}) : real(url, init);
  };
  const page = await open(t, server.url, { prepare: (page) => page.evaluateOnNewDocument(hang) });
  await page.exists(inBoard("sl-skeleton"));
  assert.doesNotMatch(await page.text(inBoard(".count")), /\d/);
  await assertAccessible(page);
});

it("takes back only the move that failed, says which, and can retry it", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await server.network({ failNext: true });
  const release = await holdRequests(page);
  for (const id of [1, 2, 3]) await page.click(button(id, "arrow-right"));
  await page.shows(inBoard(".card.pending .number"), "#1|#2|#3");
  await page.shows("board-controls >>> .status", "sent|queued|queued");
  await release();
  await page.shows(STATUS, "1 change needs your attention");
  await page.shows(numbers("todo"), "#1|#4");
  await page.shows(numbers("doing"), "#5|#6|#2|#3");
  await page.shows(
    REFUSAL,
    `Could not change the column of “${FIRST_TITLE}”. The server refused that change. column: In progress`,
  );
  await page.push(RETRY);
  await page.shows(numbers("doing"), "#5|#6|#1|#2|#3");
  await page.saved();
  assert.deepEqual(page.problems, []);
});

it("creates, renames, moves, removes, undoes and searches by keyboard alone", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  const lastOnServer = async () => {
    await page.saved();
    return (await server.call("GET", "cards")).at(-1);
  };
  await page.focus(inBoard(".add sl-input >>> input"));
  await page.keyboard.type("<b>New</b>\n");
  await page.shows(numbers("todo"), "#1|#2|#3|#4|#9");
  await page.press("Shift+Tab", "Shift+Tab", "Shift+Tab", "Shift+Tab", "End", "!", "Enter");
  await page.shows(inBoard(".card:focus .title"), "<b>New</b>!");
  await page.press("Tab", "Tab", "Tab", "Tab", "Enter");
  await page.shows(numbers("doing"), "#5|#6|#9");
  await page.press("Tab", "Tab", "Tab", "Tab", "Tab", "Tab", "Enter");
  await page.shows(numbers("doing"), "#5|#6");
  assert.equal((await lastOnServer()).id, 8);
  await page.press("Control+z");
  const { id, title, column } = await lastOnServer();
  assert.deepEqual([id, title, column], [9, "<b>New</b>!", "doing"]);
  await page.press("Meta+Shift+z");
  assert.equal((await lastOnServer()).id, 8);
  await page.focus(inBoard(".search >>> input"));
  await page.keyboard.type("bug");
  await page.shows(inBoard(".number"), "#2|#6");
  assert.deepEqual(page.problems, []);
});

it("leaves Ctrl+Z to a text field", async (t) => {
  const page = await board(t, await demo(t));
  await page.click(button(1, "arrow-right"));
  await page.saved();
  await page.focus(inBoard(".add sl-input >>> input"));
  await page.press("Control+z");
  assert.equal(await page.text(numbers("doing")), "#5|#6|#1");
});

it("saves a word that is typed in a title as one change", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  const before = await server.call("GET", "cards/1");
  // In the page, so that a busy machine cannot pause between the letters.
  await page.$eval(inCard(1, "textarea"), (field) => {
    field.focus();
    for (const letter of " now") {
      field.value += letter;
      field.dispatchEvent(new Event("input"));
    }
  });
  await page.saved();
  const { title, version } = await server.call("GET", "cards/1");
  assert.deepEqual([title, version], [`${FIRST_TITLE} now`, before.version + 1]);
});

it("brings back the same card, with its comment, when its removal is undone", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.click(button(2, "trash3"));
  await page.shows(numbers("todo"), "#1|#3|#4");
  await page.saved();
  await page.shows(inBoard("[part=sync-undo] span"), "Removed “Harbour search ignores accents”");
  await page.push(inBoard("[part=sync-undo] sl-button"));
  await page.shows(numbers("todo"), "#1|#2|#3|#4");
  await page.saved();
  await page.locator(button(2, "chat-left-text")).click();
  await page.shows(inBoard("aside .text"), "Try a harbour with an é in its name.");
});

it("shows a card once when its removal is undone and then refused", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await server.network({ failNext: true });
  const release = await holdRequests(page);
  await page.click(button(2, "trash3"));
  await page.push(inBoard("[part=sync-undo] sl-button"));
  await release();
  await page.shows(STATUS, "1 change needs your attention");
  assert.equal(await page.text(numbers("todo")), "#1|#2|#3|#4");
  assert.equal((await server.call("GET", "cards")).length, 8);
});

it("removes the selected cards as one step", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  for (const id of [1, 3, 7]) await page.click(inCard(id, "input"));
  await page.push(inBoard(".remove-selected"));
  await page.shows(inBoard(".number"), "#2|#4|#5|#6|#8");
  await page.saved();
  await page.press("Control+z");
  await page.shows(inBoard(".number"), "#1|#2|#3|#4|#5|#6|#7|#8");
  await page.saved();
  assert.equal((await server.call("GET", "cards")).length, 8);
});

it("removes one card for a double click on its bin", async (t) => {
  const page = await board(t, await demo(t));
  await page.click(button(1, "trash3"), { count: 2, delay: 50 });
  await page.saved();
  assert.equal(await page.text(numbers("todo")), "#2|#3|#4");
});

it("moves a card in front of the one that it is dropped on, and another user sees that", async (t) => {
  const server = await demo(t);
  const other = await board(t, server);
  const page = await board(t, server);
  await page.evaluate(() => {
    const init = { dataTransfer: new DataTransfer(), bubbles: true };
    const card = (id) => globalThis.$$(`issue-board >>> [data-id="${id}"]`)[0];
    card(1).dispatchEvent(new DragEvent("dragstart", init));
    card(8).dispatchEvent(new DragEvent("drop", init));
  });
  for (const tab of [page, other]) await tab.shows(numbers("done"), "#7|#1|#8");
});

it("causes a conflict with one button, which the keyboard resolves", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.push("board-controls >>> .conflict");
  await page.exists(inBoard("[part=sync-conflict] sl-button >>> button"));
  await page.focus(inBoard("[part=sync-conflict] sl-button >>> button"));
  await page.press("Enter");
  await page.shows(inBoard("sl-dialog[open] td"), `|${FIRST_TITLE} today|${FIRST_TITLE} next week`);
  await assertAccessible(page);
  await page.focus(inBoard("sl-dialog sl-button >>> button"));
  await page.press("Enter");
  await page.saved();
  await page.exists(`${STATUS}:focus`);
  assert.equal((await server.call("GET", "cards/1")).title, `${FIRST_TITLE} today`);
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).overflow), "visible");
});

it("keeps its cards and its edits through a reload while offline, and then sends them", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  const onServer = async () => (await server.call("GET", "cards")).at(-1);
  await page.click(OFFLINE);
  await page.click(button(1, "arrow-right"));
  await page.type(inBoard(".add sl-input >>> input"), "Written at sea\n");
  await page.shows(STATUS, "No answer from the server: 2 changes waiting");
  await storageAtRest(page);

  await page.reload();
  await page.shows(inBoard(".card.pending .title"), `Written at sea|${FIRST_TITLE}`);
  assert.deepEqual([await page.text(numbers("doing")), (await onServer()).id], ["#5|#6|#1", 8]);

  await page.click(OFFLINE);
  await page.shows(numbers("todo"), "#2|#3|#4|#9");
  await page.saved();
  assert.deepEqual([(await onServer()).title, page.problems], ["Written at sea", []]);
});

it("hears no push while the Offline switch is on", async (t) => {
  const server = await demo(t);
  const witness = await board(t, server);
  const page = await board(t, server);
  await page.click(OFFLINE);
  await server.network({ meddle: true });
  await witness.shows(numbers("done"), "#6|#7|#8");
  assert.equal(await page.text(numbers("done")), "#7|#8");
  await page.click(OFFLINE);
  await page.shows(numbers("done"), "#6|#7|#8");
});

it("loads with its waiting edits after a first visit, when the server has gone", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  const countFiles = () =>
    page.evaluate(async () => (await (await caches.open("marea-demo")).keys()).length);
  let count = 0;
  await eventually(
    async () => {
      const earlier = count;
      await new Promise((resolve) => setTimeout(resolve, 1500));
      count = await countFiles();
      return count > 0 && count === earlier;
    },
    "the service worker to have stored the page",
    60_000,
  );
  await server.stop();
  await page.click(button(1, "arrow-right"));
  await page.type(inBoard(".add sl-input >>> input"), "Written at sea\n");
  await page.shows(numbers("todo"), "#2|#3|#4|");
  await page.reload();
  await page.shows(numbers("todo"), "#2|#3|#4|");
  await page.shows(inBoard(".card.pending .title"), `Written at sea|${FIRST_TITLE}`);
});

it("serves the network's file, not the stored one, while the server is there", async (t) => {
  const page = await board(t, await demo(t));
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.reload();
  const text = await page.evaluate(async () => {
    const cache = await caches.open("marea-demo");
    await cache.put("/demo/tsconfig.json", new Response("stale"));
    return navigator.serviceWorker.controller && (await fetch("/demo/tsconfig.json")).text();
  });
  assert.match(text, /compilerOptions/);
});

it("shows the server's cards after that has restarted", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.click(button(1, "arrow-right"));
  await page.click(button(2, "trash3"));
  await page.shows(numbers("todo"), "#3|#4");
  await page.saved();
  await server.restart();
  await page.shows(numbers("todo"), "#1|#2|#3|#4");
});

it("brings back a refused card with all that was done to it, and keeps a refusal through a reload", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await server.network({ failNext: true });
  const release = await holdRequests(page);
  await page.type(inBoard(".add sl-input >>> input"), "New\n");
  await page.exists(inBoard(".card.pending [name=chat-left-text] >>> sl-icon >>> svg"));
  await page.click(inBoard(".card.pending [name=chat-left-text]"));
  await page.type(inBoard("aside sl-input >>> input"), "Soon\n");
  await page.exists(inBoard("aside .text"));
  await page.click(inBoard(".card.pending [name=arrow-right]"));
  await page.shows(inBoard("aside .place, aside .text"), "In progress|Soon");
  await release();
  await page.shows(inBoard(".card.pending, aside"), "");
  await page.shows(
    REFUSAL,
    "Could not add “New”. The server refused that change. " +
      "Retry will also add “Soon”, and change the column of “New”.",
  );
  await page.push(RETRY);
  await page.shows(inBoard("aside .place, aside .text, .pending"), "#9 In progress|Soon");
  assert.equal((await server.call("GET", "remarks?cardId=9"))[0].text, "Soon");

  await server.network({ failNext: true });
  await page.click(button(9, "trash3"));
  await page.exists(REFUSAL);
  await storageAtRest(page);
  await page.reload();
  await page.shows(REFUSAL, "Could not remove “New”. The server refused that change.");
  assert.deepEqual(page.problems, []);
});

it("keeps a comment's draft with its own card", async (t) => {
  const page = await board(t, await demo(t));
  const field = inBoard("aside sl-input >>> input");
  const draftOf = async (id) => {
    await page.locator(button(id, "chat-left-text")).click();
    await page.until((id) => globalThis.textOf("issue-board >>> .place").startsWith(`#${id}`), id);
    await page.exists(field);
    return page.$eval(field, (input) => input.value);
  };
  await draftOf(1);
  await page.type(field, "Half a thought");
  assert.deepEqual([await draftOf(2), await draftOf(1)], ["", "Half a thought"]);
});

it("keeps the focus in a title through another user's move, and Discard takes the refused text back", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.typeInTitle(6, " a");
  await page.saved();
  await server.network({ meddle: true, failNext: true });
  await page.keyboard.type("b");
  await page.push(DISCARD);
  await page.keyboard.type("c\n");
  await page.shows(inBoard(".card:focus .title"), "Times are an hour off in summer ac");
  await page.shows(numbers("done"), "#6|#7|#8");
  await page.saved();
  assert.equal((await server.call("GET", "cards/6")).title, "Times are an hour off in summer ac");
});

it("puts a title back with Escape, also after it was saved", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.typeInTitle(1, " soon");
  await eventually(async () => (await server.call("GET", "cards/1")).title.endsWith("soon"));
  await page.press("Escape");
  await page.shows(inBoard(".card:focus .title"), FIRST_TITLE);
  await page.saved();
  assert.equal((await server.call("GET", "cards/1")).title, FIRST_TITLE);
  assert.equal(await page.$eval(inCard(1, "textarea"), ({ value }) => value), FIRST_TITLE);
});

it("keeps the focus with a card that a colleague or a refusal moves, and when Undo runs out", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.focus(inCard(6, "input"));
  await server.network({ meddle: true });
  await page.shows(inBoard("[data-column=done] .card:focus .number"), "#6");
  await server.network({ failNext: true });
  await page.click(button(1, "arrow-right"));
  await page.exists(REFUSAL);
  await page.shows(inBoard("[data-column=todo] .card:focus .number"), "#1");
  await page.click(button(2, "arrow-right"));
  await page.click(inBoard("[label=Undo]"));
  await page.exists(inBoard("[label=Redo]:focus"));
});

it("says that comments have not loaded, and keeps the draft of a card that a colleague removes", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.click(OFFLINE);
  await page.click(button(2, "chat-left-text"));
  await page.shows(inBoard("aside .note"), "The comments have not loaded yet.");
  await page.type(inBoard("aside sl-input >>> input"), "Half a thought");
  await server.call("DELETE", "cards/2");
  await page.click(OFFLINE);
  await page.shows(
    inBoard("aside h2, aside .note"),
    "This card has been removed|You had written: Half a thought",
  );
});

it("adds a card last in its column under a filter, and says when the search hides it", async (t) => {
  const page = await board(t, await demo(t));
  await page.select(inBoard(".filter"), "bug");
  await page.type(inBoard(".search >>> input"), "harbour");
  await page.type(inBoard(".add sl-input >>> input"), "Compass\n");
  await page.shows(
    inBoard("[data-column=todo] .note"),
    "“Compass” was added, and the search hides it.",
  );
  await page.saved();
  await page.reload();
  await page.shows(numbers("todo"), "#1|#2|#3|#4|#9");
});

it("shows the second user's change while this one types, and filters by label", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.type(inBoard(".add sl-input >>> input"), "Half");
  await server.network({ meddle: true });
  await page.shows(numbers("done"), "#6|#7|#8");
  await page.keyboard.type(" done\n");
  await page.shows(inCard(9, ".title"), "Half done");
  await page.select(inBoard(".filter"), "bug");
  await page.shows(inBoard(".number"), "#2|#6");
});

it("opens the inspector, which names the edits", async (t) => {
  const page = await board(t, await demo(t));
  await page.push("board-controls >>> .inspect");
  await page.exists("marea-inspector");
  await page.$eval(button(1, "arrow-right"), (control) => control.click());
  await page.until(() => globalThis.textOf("marea-inspector >>> *").includes("cards.update"));
});

for (const [scheme, width] of [
  ["light", 1200],
  ["dark", 1200],
  ["light", 375],
  ["dark", 375],
]) {
  it(`has no serious axe finding, and does not overflow, in ${scheme} at ${width} px`, async (t) => {
    const server = await demo(t);
    const prepare = async (page) => {
      await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
      await page.setViewport({ width, height: 2400 });
    };
    const page = await board(t, server, { prepare });
    assert.equal(
      await page.evaluate(() => document.documentElement.matches(".sl-theme-dark")),
      scheme === "dark",
    );
    await server.network({ failNext: true });
    await page.click(button(1, "arrow-right"));
    await page.exists(REFUSAL);
    await holdRequests(page);
    await page.typeInTitle(3, "W".repeat(80));
    await page.click(button(3, "trash3"));
    await page.click(button(2, "chat-left-text"));
    await page.exists(inBoard("aside"));
    await assertAccessible(page);
    const rightEdges = await page.evaluate(() =>
      [...globalThis.$$("issue-board >>> sl-button"), ...globalThis.$$("demo-header >>> a")].map(
        (element) => element.getBoundingClientRect().right,
      ),
    );
    assert.ok(Math.max(...rightEdges) <= width);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  });
}
