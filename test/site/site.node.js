/* global $$, textOf */
import assert from "node:assert/strict";
import { after, it } from "node:test";
import { PLAYABLE } from "../../scripts/site/pages.js";
import { base, folder } from "../../scripts/site/places.js";
import { serveSite } from "../../scripts/site/serve.js";
import { install, node } from "../../scripts/tools.js";
import { open } from "../support/page.js";
import { eventually } from "../support/rest.js";

install(folder);
node("scripts/site/build.js");
const server = await serveSite(0);
after(() => (server.closeAllConnections(), server.close()));
const url = `http://127.0.0.1:${server.address().port}${base}`;

const visit = (t, path = "") =>
  open(t, url + path, { prepare: (page) => page.setViewport({ width: 1400, height: 860 }) });
const shoot = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png` });

/** Runs a function in the playground's frame, which loads again at each run. */
const inFrame = async (page, fn, ...args) =>
  (await (await page.waitForSelector("iframe")).contentFrame())
    ?.evaluate(fn, ...args)
    .catch(() => undefined);
const read = (page, selector) =>
  inFrame(
    page,
    (selector) => {
      const [host, inner] = selector.split(">>>");
      const nodes = [...document.querySelector(host).shadowRoot.querySelectorAll(inner)];
      return nodes.map((node) => node.textContent.replace(/\s+/g, " ").trim()).join("|");
    },
    selector,
  );
const frameShows = (page, selector, wanted) =>
  eventually(async () => wanted.test(await read(page, selector)), `${selector} ${wanted}`);
const click = (page, host, inner) =>
  inFrame(
    page,
    (host, inner) => document.querySelector(host).shadowRoot.querySelector(inner).click(),
    host,
    inner,
  );

it("runs the same three edits on the front page, where only Marea keeps the two that were saved", async (t) => {
  const page = await visit(t);
  await page.until(() => textOf("snapshot-list >>> p").split("☑").length === 4);
  await page.shows("marea-list >>> p", "☐ Pay the harbour dues|☑ Check the flares|☑ Fill the tank");
  await page.shows(
    "snapshot-list >>> p",
    "☐ Pay the harbour dues|☐ Check the flares|☐ Fill the tank",
  );
  await shoot(page, "front");
  assert.match(await page.text(".race details"), /this\.items = snapshot.*yield\* io/);
  assert.deepEqual(page.problems, []);
});

it("is searched, and opens an example that is changed, refused, inspected and shared", async (t) => {
  const page = await visit(t);
  await page.waitForFunction(() => $$("marea-list")[0]?.shadowRoot);
  await page.click("button[aria-label=Search]");
  await (await page.waitForSelector("#localsearch-input")).type("Optimistic list");
  await (await page.waitForSelector('.results a[href$="recipes.html#optimistic-list"]')).click();
  await (
    await page.waitForSelector('a[href*="example=docs/how-to/outbox/list.ts"]')
  ).evaluate((link) => link.click());
  await frameShows(page, "x-rows >>> h2", /^Mend the net$/);

  await page.click(".cm-content");
  await page.keyboard.down("Control");
  await page.keyboard.press("End");
  await page.keyboard.up("Control");
  await page.keyboard.type("nonsense.length");
  await page.until(() =>
    /^Line \d{2}: nonsense is not defined$/.test(textOf(".code [role=alert]")),
  );
  const lines = Number(/\d+/.exec(await page.text(".code [role=alert]")));
  assert.equal(await page.text(".cm-lineNumbers .cm-activeLineGutter"), String(lines));
  await page.keyboard.type(" +");
  await page.until(() => /^Line \d{2}: Unexpected token/.test(textOf(".code [role=alert]")));
  for (let i = 0; i < 17; i++) await page.keyboard.press("Backspace");
  await page.keyboard.sendCharacter('document.title = "Changed";');
  await eventually(async () => (await inFrame(page, () => document.title)) === "Changed");
  await frameShows(page, "x-rows >>> h2", /^Mend the net$/);

  await page.click("[name=refuses]");
  await click(page, "x-rows", "li button");
  await frameShows(page, "marea-inspector >>> .status", /^failed$/);
  await click(page, "marea-inspector", ".trace");
  await frameShows(
    page,
    "marea-inspector >>> dt, dd",
    /refused that\.\|Taken back\|.*removed .*Mend the net/,
  );
  assert.equal(await read(page, "x-rows >>> h2"), "Mend the net");
  assert.equal(await inFrame(page, () => origin), "null");
  await shoot(page, "playground");

  const shared = await visit(t, page.url().slice(url.length));
  await eventually(async () => (await inFrame(shared, () => document.title)) === "Changed");
  assert.deepEqual(page.problems, []);
});

it("opens each playable example with no error", async (t) => {
  const page = await visit(t, "playground.html");
  await page.waitForSelector(".playground");
  await page.$eval("[name=delay]", (range) =>
    Object.assign(range, { value: 0 }).dispatchEvent(new Event("input")),
  );
  for (const [index, example] of Object.keys(PLAYABLE).entries()) {
    await page.select("[aria-label=Example]", example);
    const wanted = [
      /Water the plants/,
      /0 likes/,
      /Mend the net/,
      /upside down/,
      /The first user/,
      /Sign up/,
    ][index];
    await frameShows(page, "body > :last-child >>> *", wanted);
    assert.equal(await page.text(".code [role=alert]"), "");
  }
  assert.deepEqual(page.problems, []);
});

it("has a reference that is made from the source's comments, and an llms.txt whose links lead to pages", async () => {
  const get = async (path) => (await fetch(new URL(path, url))).text();
  assert.match(await get("reference/marea/query.html"), /Makes the copies of a row/);
  const links = [...(await get("llms.txt")).matchAll(/\]\((.*?)\)/g)].map(([, link]) => link);
  assert.ok(links.length > 15);
  for (const link of links) assert.match(await get(link), /^# /);
});
