import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { blockAfter } from "../support/manual.js";
import { open } from "../support/page.js";
import { eventually, rest } from "../support/rest.js";

const block = (language) => blockAfter("docs/how-to/script-tag.md", "strict policy", language);

it("runs the manual's page with one script tag and a strict policy, through faults and a reload", async (t) => {
  const files = {
    "/": block("html"),
    "/stores.js": block("js"),
    "/marea.all.module.js": readFileSync("dist/marea.all.module.js", "utf8"),
  };
  const server = await rest(t, { items: [{ id: 1, name: "Rope" }] }, files);
  const listen = () =>
    addEventListener("securitypolicyviolation", (event) =>
      reportError(new Error(event.violatedDirective)),
    );
  const page = await open(t, server.url, { prepare: (page) => page.evaluateOnNewDocument(listen) });
  const SCREEN = "x-stores >>> li, p";
  await page.shows(SCREEN, "☐ Rope|");

  server.before = () => 503;
  await page.type("x-stores >>> input", "Flares\n");
  await page.click("x-stores >>> li:nth-child(2) button");
  await page.reload();
  await page.shows(SCREEN, "☐ Rope|☑ Flares|");

  const faults = ["lose"];
  server.before = ({ method, body }) =>
    body.name === "Rum" ? 422 : method === "POST" && faults.shift();
  await eventually(() => server.done.length === 2);
  await page.type("x-stores >>> input", "Rum\n");
  await page.shows(SCREEN, "☐ Rope|☑ Flares|Refused.");
  assert.deepEqual(
    [server.data().items.slice(1), page.problems],
    [[{ id: 2, name: "Flares", packed: true }], []],
  );
});

it("has each new name in the script-tag files", async (t) => {
  const namesOf = async (file) => {
    const page = await open(t, "about:blank");
    await page.addScriptTag({ path: `dist/${file}` });
    return page.evaluate(() => Object.keys(globalThis.Marea));
  };
  const own = await Promise.all(
    ["marea", "marea/query", "marea/outbox"].map((name) => import(name)),
  );
  const wanted = [
    ...own.flatMap(Object.keys),
    "QueryClient",
    "keepPreviousData",
    "skipToken",
    "LitElement",
    "unsafeCSS",
  ];
  for (const [file, more] of [
    ["marea.all.js", []],
    ["marea.all.dev.js", ["inspect"]],
  ]) {
    const names = await namesOf(file);
    assert.deepEqual(
      [...wanted, ...more].filter((name) => !names.includes(name)),
      [],
    );
  }
});
