/* global $$ */
import assert from "node:assert/strict";
import { it } from "node:test";
import { assertAccessible } from "../support/demo.js";
import { bundleFor, open, serve } from "../support/page.js";

const files = {
  "/": `<!doctype html><html lang="en"><title>To-dos</title>
    <style>html { color-scheme: light dark; letter-spacing: 0.1em; } marea-inspector, section { display: none; }</style>
    <script type="module" src="/app.js"></script><x-todos></x-todos>`,
  "/app.js": await bundleFor('import "./test/inspector/app.js";'),
};
const inPanel = (selector) => `marea-inspector >>> ${selector}`;

for (const [scheme, width] of [
  ["light", 1000],
  ["dark", 1000],
  ["light", 360],
]) {
  it(`holds three effects, lets them go out of order, and says what was taken back, in ${scheme} at ${width} px`, async (t) => {
    const prepare = async (page) => {
      await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
      await page.setViewport({ width, height: 680 });
    };
    const page = await open(t, await serve(t, files), { prepare });
    const press = async (selector, key = "Enter") => {
      await page.exists(inPanel(selector));
      await page.evaluate((selector) => $$(selector)[0].focus(), inPanel(selector));
      await page.keyboard.press(key);
    };

    await press("[name=holds]", "Space");
    for (const button of await page.$$("x-todos >>> button")) await button.click();
    await page.shows(inPanel(".held .what"), 'tick "Rope"|tick "Chain"|tick "Sail"');
    await assertAccessible(page);
    await press(".held li:nth-child(3) button");
    await page.shows(inPanel(".status"), "done|held|held");
    await press(".held li:nth-child(1) button:last-child");
    await page.shows(inPanel(".status"), "done|held|failed");
    await press(".held button");
    await page.shows(inPanel(".status"), "done|done|failed");

    await press("[data-status=failed]");
    await page.shows(
      inPanel("dt, dd"),
      'Why|IoError: The inspector answered 422.|Taken back|todos[0].done: false → true|Payload|"Rope"|Effects|io: threw IoError: The inspector answered 422.',
    );
    assert.equal(await page.text("x-todos >>> button"), "☐ Rope|☑ Chain|☑ Sail");
    if (process.env.SCREENSHOTS)
      await page.screenshot({
        path: `${process.env.SCREENSHOTS}/inspector-${scheme}-${width}.png`,
      });
    for (const tab of [1, 2, 3]) {
      await press(`.tab:nth-of-type(${tab})`);
      await assertAccessible(page);
    }
    const seen = await page.evaluate(() => [
      getComputedStyle($$("marea-inspector >>> h2")[0]).letterSpacing,
      document.documentElement.scrollWidth,
    ]);
    assert.deepEqual([seen, page.problems], [["normal", width], []]);
  });
}
