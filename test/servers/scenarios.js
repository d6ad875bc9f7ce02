/** What must hold against every real server. Each scenario checks the page and the database. */
/* global db */
import assert from "node:assert/strict";
import { it } from "node:test";
import { storageAtRest } from "../support/demo.js";
import { bundle } from "../support/manual.js";
import { open } from "../support/page.js";
import { eventually } from "../support/rest.js";
import { startProxy } from "./proxy.js";

export const inApp = (selector) => `x-app >>> ${selector}`;
export const NAMES = inApp("li b");
export const STATUS = inApp("[part=sync-status]");
const PAGE =
  '<!doctype html><link rel="icon" href="data:,"><script type="module" src="/app.js"></script><x-app></x-app>';

/**
 * `server` is `{ url, reset(names), customers(), signIn?(page, user) }`. Gives a function that sets
 * a test up, with these customers in the database.
 */
export async function prepare(example, server) {
  const script = await bundle(example, {
    minify: true,
    define: { userId: '"me"' },
    edit: (code) => `${code}import { show } from "test/servers/screen.js"; show(db);\n`,
    alias: { "test/servers/screen.js": "./test/servers/screen.js" },
  });

  async function visit(t, user, options) {
    const proxy = await startProxy(t, server.url, {
      "/test": PAGE,
      "/app.js": script,
      "/blank": "",
    });
    const page = await open(t, `${proxy.url}blank`, options);
    await server.signIn?.(page, user);
    await page.goto(`${proxy.url}test`);
    await page.until(() => globalThis.db && /\d/.test(globalThis.textOf("x-app >>> output")));
    proxy.writes.length = 0;
    async function enter(row, field, text) {
      await page.click(inApp(`li:nth-child(${row}) [name=${field}]`), { count: 3 });
      await page.keyboard.press("Backspace");
      await page.keyboard.type(text);
      await page.evaluate(() => document.activeElement.blur());
    }
    const add = (name) => page.type(inApp("form input"), `${name}\n`);
    const saved = () => page.shows(STATUS, "All changes saved");
    return Object.assign(page, { proxy, enter, add, saved });
  }

  return async function setUp(
    t,
    names = ["Ferry", "Harbour"],
    { user = "clerk", ...options } = {},
  ) {
    await server.reset(names);
    return { page: await visit(t, user, options), colleague: () => visit(t, "accountant") };
  };
}

export function runScenarios(setUp, server) {
  const names = async () => (await server.customers()).map(({ name }) => name).sort();

  it("lists page by page, and the count follows a new row", async (t) => {
    const all = [..."MLKJIHGFEDCB"];
    const { page } = await setUp(t, all);
    await page.shows(NAMES, "B|C|D|E|F|G|H|I|J|K");
    await page.add("A");
    await page.shows(`${NAMES}, output`, "A|B|C|D|E|F|G|H|I|J|13");
    await page.saved();
    await page.click(inApp("#next"));
    await page.shows(`${NAMES}, #next:disabled`, "K|L|M|Next");
    assert.deepEqual(page.problems, []);
  });

  it("saves a typed name with one write, and keeps a colleague's change of another field", async (t) => {
    const { page, colleague } = await setUp(t);
    const other = await colleague();
    await other.enter(1, "email", "ferry@example.com");
    await other.saved();

    await page.enter(1, "name", "Ferry line");
    await page.saved();
    assert.equal(page.proxy.writes.length, 1);
    const [{ name, email }] = await server.customers();
    assert.deepEqual([name, email], ["Ferry line", "ferry@example.com"]);
  });

  async function keepMine(page) {
    await page.shows(NAMES, "Ferry theirs|Harbour");
    await page.locator(inApp("[part=sync-conflict] sl-button")).click();
    await page.shows(inApp("sl-dialog[open] td"), "|Ferry mine|Ferry theirs");
    assert.deepEqual(await names(), ["Ferry theirs", "Harbour"]);
    await page.$eval(inApp("sl-dialog sl-button"), (button) => button.click());
    await page.saved();
    assert.deepEqual(await names(), ["Ferry mine", "Harbour"]);
  }

  it("asks before it overwrites a colleague", async (t) => {
    const { page, colleague } = await setUp(t);
    const other = await colleague();
    await other.enter(1, "name", "Ferry theirs");
    await other.saved();
    await page.enter(1, "name", "Ferry mine");
    await keepMine(page);
  });

  it("asks too if the edit was made offline, before a reload", async (t) => {
    const { page, colleague } = await setUp(t);
    page.proxy.before = () => "drop";
    await page.enter(1, "name", "Ferry mine");
    await storageAtRest(page);
    await page.reload();
    await page.shows(NAMES, "Ferry mine|Harbour");
    const other = await colleague();
    await other.enter(1, "name", "Ferry theirs");
    await other.saved();
    page.proxy.before = undefined;
    await keepMine(page);
  });

  it("asks before it removes a row that a colleague has changed", async (t) => {
    const { page, colleague } = await setUp(t);
    const other = await colleague();
    await other.enter(1, "name", "Ferry theirs");
    await other.saved();
    await page.click(inApp("li button"));
    await page.exists(inApp("[part=sync-conflict]"));
    await page.shows(NAMES, "Ferry theirs|Harbour");
    assert.deepEqual(await names(), ["Ferry theirs", "Harbour"]);
  });

  const FAULTS = {
    "a lost request": "drop",
    "a lost answer": "lose",
    "a 503": 503,
    "a proxy's page": "portal",
  };
  for (const [title, fault] of Object.entries(FAULTS)) {
    it(`creates, updates and removes exactly once through ${title}`, async (t) => {
      const { page } = await setUp(t);
      const steps = [
        [() => page.add("Market"), ["Ferry", "Harbour", "Market"]],
        [() => page.enter(1, "name", "Ferry line"), ["Ferry line", "Harbour", "Market"]],
        [() => page.click(inApp("li:nth-child(2) button")), ["Ferry line", "Market"]],
      ];
      for (const [act, expected] of steps) {
        page.proxy.failNextWrite(fault);
        await act();
        await page.shows(NAMES, expected.join("|"));
        await page.saved();
        assert.deepEqual(await names(), expected);
      }
    });
  }

  it("creates once when the answer is lost and the page reloads", async (t) => {
    const { page } = await setUp(t);
    page.proxy.before = ({ isWrite }) => (page.proxy.writes.length ? "drop" : isWrite && "lose");
    await page.add("Market");
    await eventually(async () => (await names()).length === 3);
    await page.reload();
    page.proxy.before = undefined;
    await page.saved();
    await page.shows(NAMES, "Ferry|Harbour|Market");
    assert.deepEqual(
      [await names(), page.proxy.writes.length],
      [["Ferry", "Harbour", "Market"], 1],
    );
  });

  it("says that it cannot tell when a creation got a 504 and the list shows nothing", async (t) => {
    const { page } = await setUp(t);
    page.proxy.failNextWrite(504);
    await page.add("Market");
    await page.until(() => db.refused[0]?.error.type === "unknown");
    assert.match(await page.text(inApp("[part=sync-refusal]")), /may have been saved/);
    await page.locator(inApp("[part=sync-refusal] sl-button")).click();
    await page.saved();
    assert.deepEqual(await names(), ["Ferry", "Harbour", "Market"]);
  });

  it("refuses an edit that gets three 500s, and goes on with the next", async (t) => {
    const { page } = await setUp(t);
    page.proxy.before = ({ body }) => body.includes("Broken") && 500;
    await page.evaluate(() => {
      const [first, second] = db.customers.list({ order: "name", page: 1, size: 10 }).data;
      db.customers.update(first.id, { name: "Broken" });
      db.customers.update(second.id, { name: "Harbour office" });
    });
    await page.shows(STATUS, "1 change needs your attention");
    assert.deepEqual(await names(), ["Ferry", "Harbour office"]);
  });

  it("shows the server's error at its field, through a reload, until it is corrected", async (t) => {
    const { page } = await setUp(t);
    await page.enter(1, "name", "");
    await page.shows(inApp("li:first-child i"), server.blankError);
    await storageAtRest(page);
    await page.reload();
    await page.shows(inApp("li:has([name=name][aria-invalid]) i"), server.blankError);
    await page.enter(1, "name", "Ferry line");
    await page.saved();
    assert.deepEqual(
      [await page.text(inApp("li i")), await names()],
      ["|", ["Ferry line", "Harbour"]],
    );
  });

  it("undoes a creation, an update and a removal on the server", async (t) => {
    const { page } = await setUp(t);
    await page.add("Market");
    await page.saved();
    await page.enter(1, "name", "Ferry line");
    await page.saved();
    await page.click(inApp("li:nth-child(2) button"));
    await page.saved();
    for (const expected of ["Ferry line|Harbour|Market", "Ferry|Harbour|Market", "Ferry|Harbour"]) {
      await page.$eval(inApp("#undo"), (button) => button.click());
      await page.shows(NAMES, expected);
      await page.saved();
      assert.equal((await names()).join("|"), expected);
    }
  });
}
