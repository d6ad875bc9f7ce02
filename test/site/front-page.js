/* global $$, textOf */
import assert from "node:assert/strict";
import { it } from "node:test";
import { assertAccessible } from "../support/demo.js";
import { visit } from "./support.js";

const side = (number, selector) => `home-comparison .card:nth-child(${number}) ${selector}`;

it("the visitor's own clicks show which side hides edits that have not failed", async (t) => {
  const page = await visit(t);
  await page.exists(side(2, "input"));
  assert.equal(await page.text(".verdict"), "|");
  const [dues, flares, tank] = await page.$$(side(2, "input"));
  await dues.click();
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 800)));
  await flares.click();
  await tank.click();
  await page.shows(side(1, "b"), "|wrong|wrong");
  assert.deepEqual(
    await page.$$eval(side(2, "input"), (boxes) => boxes.map(({ checked }) => checked)),
    [false, true, true],
  );
  await page.shows(side(3, "b"), "refused|saved|saved");
  // The rival's refetch puts it right in the end.
  await page.shows(side(1, "b"), "||");
  assert.match(await page.text(".verdict"), /^Wrong for \d\.\d s\|Right all along$/);
  assert.deepEqual(page.problems, []);
});

it("two users meet a conflict, resolve it, and undo that", async (t) => {
  const page = await visit(t);
  const SERVER = "home-two-users .server .title";
  await page.exists(SERVER);
  await page.click("home-two-users .primary");
  await page.exists(".conflict button");
  assert.equal(await page.text(SERVER), "Round the islands");
  await page.click(".conflict button");
  await page.shows(SERVER, "Up the coast");
  await page.click("home-two-users .task button");
  await page.shows(SERVER, "Round the islands");
  assert.deepEqual(page.problems, []);
});

/** Presses Tab through the whole page, and returns the controls that show no sign of the focus. */
async function controlsWithNoFocusRing(page) {
  const missing = [];
  for (let presses = 0; presses < 45; presses++) {
    await page.keyboard.press("Tab");
    const found = await page.evaluate(() => {
      const focused = document.activeElement.closest(".cm-editor") ?? document.activeElement;
      const isPage = focused === document.body || focused.localName === "iframe";
      return isPage || getComputedStyle(focused).outlineStyle !== "none"
        ? []
        : [focused.outerHTML.slice(0, 80)];
    });
    missing.push(...found);
  }
  return missing;
}

for (const [width, scheme] of [
  [1280, "light"],
  [1280, "dark"],
  [375, "light"],
  [375, "dark"],
]) {
  it(`the front page, the playground and the manual are accessible at ${width} px in ${scheme}`, async (t) => {
    const READY = {
      "": "home-two-users .card",
      "playground.html": ".cm-content",
      "learn/sync.html": "a.play",
      "reference/sync.html": "table",
    };
    for (const [path, selector] of Object.entries(READY)) {
      const page = await visit(t, path, { width, scheme });
      await page.exists(selector);
      if (!path) {
        await page.click("home-two-users .primary");
        await page.until(() => textOf(".conflict") && $$(".conflict button").length);
      }
      await assertAccessible(page);
      assert.deepEqual(await controlsWithNoFocusRing(page), [], path);
      assert.ok((await page.evaluate(() => document.documentElement.scrollWidth)) <= width, path);
      await page.close();
    }
  });
}
