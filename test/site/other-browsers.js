/** The playground's main path in Firefox and WebKit: an example compiles, loads, saves an edit, and an error has its line. */
import assert from "node:assert/strict";
import { it } from "node:test";
import puppeteer from "puppeteer-core";
import { launchOptions } from "../../scripts/browser.js";
import { webkitLauncher } from "../../scripts/webkit.js";
import { examples } from "../support/manual.js";
import { eventually } from "../support/rest.js";
import { linkTo } from "./links.js";
import { url } from "./support.js";

const APP = examples["docs/learn/offline/main.ts"];

// The frame is out of a test's reach, so the code uses the application and reports through an error.
const CODE = `${APP}Promise.all([db.ready, db.todos.list().load()]).then(async () => { await db.todos.remove(1).outcome;
  const { value } = document.querySelector("x-todos").shadowRoot.querySelector("[aria-label=Title]");
  setTimeout(() => { throw new Error(value); }); });`;

const READ_PROBLEM = 'document.querySelector(".code [role=alert]")?.textContent.trim()';

async function assertMainPath(readProblem) {
  await eventually(readProblem);
  assert.equal(await readProblem(), `Line ${CODE.split("\n").length}: Mend the gate`);
}

it("the playground runs in Firefox", async (t) => {
  const browser = await puppeteer.launch(launchOptions("firefox"));
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url + linkTo(CODE));
  await assertMainPath(() => page.evaluate(READ_PROBLEM));
});

const skip = process.platform !== "linux" && "WebKit's GTK build needs Linux.";

it("the playground runs in WebKit", { skip }, async (t) => {
  const webkit = webkitLauncher();
  t.after(() => webkit.stop());
  await webkit.initialize();
  await webkit.startSession("playground", url + linkTo(CODE));
  await assertMainPath(() => webkit.execute(`return ${READ_PROBLEM}`));
});
