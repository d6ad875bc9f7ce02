/** One user's offline session in real tabs: through reloads, signing out, and beside an older release. */
/* global db, list */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { setTimeout as wait } from "node:timers/promises";
import { RELEASE, hasRelease, released } from "../../scripts/released.js";
import { root } from "../../scripts/tools.js";
import { build } from "../support/esbuild.js";
import { open } from "../support/page.js";
import { eventually } from "../support/rest.js";
import { retitle, showsTitles, startFeathers } from "./feathers-server.js";
import { readStorage, writeStorage } from "./stored.js";

const ALERTS = "x-todos >>> [role=alert]";
const PROBLEMS =
  "That title is forbidden. Retry Discard|Someone else changed “Line”. Keep mine Keep theirs";

/** Leaves a refusal, a conflict, and a creation that waits with a rename behind it. */
async function makeProblems(server, page, otherTab = page) {
  await showsTitles(page, "Rope,Sail");
  server.isPushing = false;
  await server.todos.patch(1, { title: "Line" });
  await page.evaluate(async () => {
    db.todos.update(2, { title: "Forbidden" });
    await db.todos.update(1, { title: "Cord" }).outcome;
  });
  for (const tab of [page, otherTab])
    await tab.until(() => list().data[0].title === "Line" && !list().fetching);
  server.isDown = true;
  await page.type("x-todos >>> [name=title]", "Anchor\n");
  await retitle(page, 3, "Chain");
}

async function finish(server, page) {
  await page.shows(ALERTS, PROBLEMS);
  await showsTitles(page, "Line,Sail,Chain");
  server.isDown = false;
  await page.evaluate(() => {
    db.refused[0].retry({ title: "Allowed" });
    db.conflicts[0].resolve("mine");
    db.flush();
  });
  await page.shows("x-todos >>> [role=status], [role=alert]", "0 waiting (idle)");
  assert.equal(await server.titles(), "Cord,Allowed,Chain");
}

it("waiting edits, a refusal and a conflict outlast a reload, and show in both tabs", async (t) => {
  const server = await startFeathers(t);
  const first = await server.open();
  const second = await server.open(first);
  await makeProblems(server, first, second);
  await second.shows(ALERTS, PROBLEMS);
  await first.reload();
  await first.shows(ALERTS, PROBLEMS);

  await finish(server, second);
  await first.shows(ALERTS, "");
  await showsTitles(first, "Cord,Allowed,Chain");
});

it("opens what format 1 stored", async (t) => {
  const fixture = JSON.parse(readFileSync(new URL("format-1.json", import.meta.url), "utf8"));
  const server = await startFeathers(t);
  await server.todos.patch(1, { title: "Line" });
  server.isDown = true;
  const blank = await open(t, `${server.url}blank`);
  await blank.evaluate(writeStorage, fixture);
  await finish(server, await server.open(blank));
});

it("after end() in one tab nothing is stored, whatever the other tab loads or hears", async (t) => {
  const server = await startFeathers(t);
  const first = await server.open();
  const second = await server.open(first);
  await makeProblems(server, first);
  const USER_DATA = /Line|Sail|Cord|Chain|Anchor|Forbidden|Pushed/;
  assert.match(JSON.stringify(await first.evaluate(readStorage)), USER_DATA);

  await first.evaluate(() => db.end());
  await second.shows("x-todos >>> [role=status], [role=alert]", "0 waiting (ended)");
  Object.assign(server, { isDown: false, isPushing: true });
  await second.bringToFront();
  await second.evaluate(() => list().load());
  await server.todos.patch(2, { title: "Pushed" });
  await second.until(() => list().data?.[1].title === "Pushed");
  // A page that closes writes whatever it has not written yet.
  await second.goto(`${server.url}blank`);
  assert.doesNotMatch(JSON.stringify(await second.evaluate(readStorage)), USER_DATA);
  assert.equal(await server.titles(), "Line,Pushed");
});

const skip = !hasRelease() && "This clone lacks the history that the last release is built from.";

it(
  `a tab of ${RELEASE} under the same key neither sends nor destroys the edits`,
  { skip },
  async (t) => {
    const contents = `import { create } from "marea"; import { outbox } from "marea/outbox";
    globalThis.store = create.store({ model: {}, controller: create.controller(() => ({ add() {} })) });
    globalThis.box = outbox(store, { key: "todos", version: 1, actions: ["add"], share: true });`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: root },
      bundle: true,
      write: false,
      plugins: [released("marea")],
    });
    const server = await startFeathers(t, {
      "/old": '<script src="/old.js"></script>',
      "/old.js": outputFiles[0].text,
    });
    const blank = await open(t, `${server.url}blank`);
    const old = await open(t, `${server.url}old`, { beside: blank });
    const current = await server.open(blank);
    await makeProblems(server, current);
    await eventually(async () =>
      JSON.stringify(await blank.evaluate(readStorage)).includes("Chain"),
    );
    await current.close();

    server.isDown = false;
    await old.until(() => globalThis.store.model.errors.length);
    await old.evaluate(() => globalThis.box.flush());
    await wait(500);
    assert.equal(await server.titles(), "Line,Sail");
    server.isDown = true;
    await finish(server, await server.open(blank));
  },
);
