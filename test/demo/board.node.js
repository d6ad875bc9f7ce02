import assert from "node:assert/strict";
import { it } from "node:test";
import { assertAccessible, demo, holdRequests, storageAtRest } from "../support/demo.js";
import { open } from "../support/page.js";

const inBoard = (selector) => `issue-board >>> ${selector}`;
const numbers = (column) => inBoard(`[data-column=${column}] .number`);
const button = (id, icon) => inBoard(`[data-id="${id}"] [name=${icon}]`);

async function board(t, server, options) {
  const page = await open(t, server.url, options);
  await page.shows(numbers("todo"), "#1|#2|#3|#4");
  await page.exists(`${button(8, "trash3")} >>> sl-icon >>> svg`);
  return page;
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

it("takes back only the move that failed, draws that, and can retry it", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await server.network({ failNext: true });
  const release = await holdRequests(page);
  for (const id of [1, 2, 3]) await page.click(button(id, "arrow-right"));
  await page.shows(inBoard(".card.pending .number"), "#1|#2|#3");
  await page.shows("action-timeline >>> .flying .status", "in flight|queued|queued");
  await release();
  await page.shows(inBoard(".card.pending"), "");
  assert.deepEqual(
    [await page.text(numbers("todo")), await page.text(numbers("doing"))],
    ["#1|#4", "#5|#6|#2|#3"],
  );
  await page.shows("action-timeline >>> .failed .what", "Move Export the tide table as CSV");
  await page.click(inBoard("sl-alert sl-button"));
  await page.shows(numbers("doing"), "#5|#6|#1|#2|#3");
  assert.deepEqual(page.problems, []);
});

it("creates, renames, moves, deletes, undoes and searches by keyboard alone", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  const press = async (...keys) => {
    for (const key of keys) {
      await page.keyboard.press(key);
      await page.evaluate(() => new Promise(requestAnimationFrame));
    }
  };
  const lastOnServer = async () => {
    await page.shows(inBoard(".summary"), "All changes saved");
    return (await server.call("GET", "cards")).at(-1);
  };
  await page.evaluate(() => globalThis.$$("issue-board >>> .add sl-input")[0].focus());
  await page.keyboard.type("<b>New</b>");
  await press("Enter");
  await page.shows(numbers("todo"), "#1|#2|#3|#4|#9");
  await page.keyboard.down("Shift");
  await press("Tab", "Tab", "Tab", "Tab");
  await page.keyboard.up("Shift");
  await press("Enter", "End", "!", "Enter");
  await page.shows(inBoard(".title:focus"), "<b>New</b>!");
  await press("Tab", "Tab", "Enter");
  await page.shows(numbers("doing"), "#5|#6|#9");
  await press("Tab", "Tab", "Tab", "Tab", "Enter");
  assert.equal((await lastOnServer()).id, 8);
  await press("Enter");
  const { title, column } = await lastOnServer();
  assert.deepEqual([title, column], ["<b>New</b>!", "doing"]);
  await page.evaluate(() => globalThis.$$("issue-board >>> .search")[0].focus());
  await page.keyboard.type("bug");
  await page.shows(inBoard(".number"), "#2|#6");
  assert.deepEqual(page.problems, []);
});

it("moves a card in front of the one that it is dropped on, and a second tab sees that", async (t) => {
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

it("keeps its cards and its changes through a reload while offline, and then sends them", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  const onServer = async () => (await server.call("GET", "cards")).at(-1);
  await page.click("offline-switch >>> sl-switch");
  await page.click(button(1, "arrow-right"));
  await page.type(inBoard(".add sl-input >>> input"), "Written at sea\n");
  await page.shows("offline-switch >>> span", "2 waiting");
  await storageAtRest(page);

  await page.reload();
  await page.shows(inBoard(".card.pending .title"), "Written at sea|Export the tide table as CSV");
  await page.shows("offline-switch >>> span", "2 waiting");
  assert.deepEqual([await page.text(numbers("doing")), (await onServer()).id], ["#5|#6|#1", 8]);

  await page.click("offline-switch >>> sl-switch");
  await page.shows(numbers("todo"), "#2|#3|#4|#9");
  await page.shows("offline-switch >>> span", "0 waiting");
  assert.deepEqual([(await onServer()).title, page.problems], ["Written at sea", []]);
});

it("shows its cards and the waiting edits as they were left, with the API unreachable", async (t) => {
  const page = await board(t, await demo(t));
  const session = await page.createCDPSession();
  await session.send("Network.enable");
  await session.send("Network.setBlockedURLs", { urls: ["*/api/*"] });
  await page.click(button(1, "arrow-right"));
  await page.type(inBoard(".add sl-input >>> input"), "Written at sea\n");
  await page.shows(numbers("todo"), "#2|#3|#4|");
  await page.reload();
  await page.shows(numbers("todo"), "#2|#3|#4|");
  await page.shows(inBoard(".card.pending .title"), "Written at sea|Export the tide table as CSV");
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
  await page.click(inBoard("sl-alert sl-button"));
  await page.shows(inBoard("aside .place, aside .text, .pending, .refused"), "#9 In progress|Soon");
  assert.equal((await server.call("GET", "remarks?cardId=9"))[0].text, "Soon");

  await server.network({ failNext: true });
  await page.click(button(9, "arrow-right"));
  await page.exists(inBoard(".refused"));
  await page.reload();
  await page.shows(inBoard(".refused span"), "Move “New”: The server refused that change.");
  assert.deepEqual(page.problems, []);
});

it("shows the second user's change while this one types, and filters by label", async (t) => {
  const server = await demo(t);
  const page = await board(t, server);
  await page.type(inBoard(".add sl-input >>> input"), "Half");
  await server.network({ meddle: true });
  await page.shows(numbers("done"), "#6|#7|#8");
  await page.keyboard.type(" done\n");
  await page.shows(inBoard("[data-id='9'] .title"), "Half done");
  await page.select(inBoard(".filter"), "bug");
  await page.shows(inBoard(".number"), "#2|#6");
});

for (const [scheme, width] of [
  ["light", 1200],
  ["dark", 1200],
  ["light", 360],
  ["dark", 360],
]) {
  it(`has no serious axe finding, and does not overflow, in ${scheme} at ${width} px`, async (t) => {
    const server = await demo(t);
    const prepare = async (page) => {
      await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
      await page.setViewport({ width, height: 1800 });
    };
    const page = await board(t, server, { prepare });
    assert.equal(
      await page.evaluate(() => document.documentElement.matches(".sl-theme-dark")),
      scheme === "dark",
    );
    await server.network({ failNext: true });
    await page.click(button(1, "arrow-right"));
    await page.exists(inBoard("sl-alert"));
    await holdRequests(page);
    await page.click(button(2, "arrow-right"));
    await page.click(button(3, "trash3"));
    await page.click(inBoard("[data-id='4'] .title"));
    await page.exists(inBoard("sl-input.title"));
    await page.click(button(2, "chat-left-text"));
    await page.exists(inBoard("aside"));
    await assertAccessible(page);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
  });
}
