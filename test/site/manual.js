import assert from "node:assert/strict";
import { it } from "node:test";
import { MOVED } from "../../scripts/site/moved.js";
import { url, visit } from "./support.js";

const get = (path) => fetch(new URL(path, url));

for (const word of ["idempotency", "retry", "tempId", "conflict", "If-Match"]) {
  it(`a search for "${word}" finds a guide first`, async (t) => {
    const page = await visit(t);
    await page.exists("home-comparison .card");
    await page.click("button[aria-label=Search]");
    await (await page.waitForSelector("#localsearch-input")).focus();
    await page.keyboard.sendCharacter(word);
    const first = await page.waitForSelector(".results a");
    assert.match(await first.evaluate(({ pathname }) => pathname), /\/(learn|how-to)\//);
  });
}

it("the sidebar follows the manual's three parts", async (t) => {
  const page = await visit(t, "how-to/undo.html");
  assert.equal(
    await page
      .text(".VPSidebar .level-0 > .item, .VPSidebar .level-1 > .item")
      .then((all) => all.replace(/Conflicts.*Migrating/, "…")),
    "Overview|Learn|How-to|…|Reference",
  );
});

it("each old address leads to a page", async () => {
  for (const old of Object.keys(MOVED)) {
    const [, address] = /url=([^"]+)/.exec(await (await get(`${old}.html`)).text());
    assert.equal((await get(address)).status, 200, old);
  }
});

it("has an llms.txt whose links lead to pages", async () => {
  const links = [...(await (await get("llms.txt")).text()).matchAll(/\]\((.*?)\)/g)].map(
    ([, link]) => link,
  );
  assert.ok(links.length > 15);
  for (const link of links) assert.match(await (await get(link)).text(), /^# /);
});
