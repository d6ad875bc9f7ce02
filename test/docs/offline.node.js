/* global app, faults */
import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { it } from "node:test";
import { serveExample } from "../support/example.js";
import { eventually, seeded } from "../support/rest.js";

/** The example sends a note as plain text, and its key is the note's id. */
async function adapt(request) {
  if (request.method === "POST")
    request.body = { id: request.get("idempotency-key"), text: await text(request) };
}
const setUp = (t) => serveExample(t, "docs/how-to/outbox/notes.ts", "", { notes: [] }, { adapt });
const shown = (page) => page.evaluate(() => app.notes().data?.map(({ text }) => text));

it("the offline example takes 200 notes through faults and closed pages, each once and in order", async (t) => {
  const { server, tab } = await setUp(t);
  const random = seeded(17);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const [expected, seen] = [[], new Set()];
  const plan = Array.from({ length: 200 }, () =>
    Array.from({ length: pick([0, 0, 1, 2]) }, () => pick([401, 429, 502, 503, "drop", "lose"])),
  );
  server.before = ({ method, body }) => {
    const fault = method === "POST" && plan[body.text].shift();
    if (fault) seen.add(fault);
    return fault;
  };
  const start = async () => {
    const page = await tab();
    await page.evaluate(
      () => void setInterval(() => /retrying|paused/.test(app.box.status) && app.box.flush(), 5),
    );
    return page;
  };

  let page = await start();
  while (expected.length < 200) {
    const batch = Array.from({ length: pick([5, 10]) }, (_, i) => expected.length + i)
      .filter((n) => n < 200)
      .map(String);
    expected.push(...batch);
    await page.evaluate((batch) => batch.forEach((text) => app.store.bound.add(text)), batch);
    const due = expected.length - pick([1, 3, 8, 20]);
    await eventually(() => server.done.length >= due);
    assert.deepEqual(await page.evaluate(() => faults), []);
    const next = pick(["stay", "reload", "close"]);
    if (next === "reload") await page.goto(`${server.url}blank`);
    else if (next === "close") await page.close();
    if (next !== "stay") page = await start();
  }
  await eventually(() => server.done.length >= 200);
  await page.until(() => !app.box.items.length);
  await page.evaluate(() => app.notes().load());
  assert.deepEqual(
    server.data().notes.map(({ text }) => text),
    expected,
  );
  assert.deepEqual([await shown(page), seen.size], [expected, 6]);
});

it("the offline example opens as it was left, takes back a refusal, and leaves nothing at signing out", async (t) => {
  const { server, tab } = await setUp(t);
  const page = await tab();
  const add = (text) => page.evaluate((text) => void app.store.bound.add(text), text);
  await page.evaluate(() => app.notes().load());
  server.before = ({ body }) => body.text === "refused" && 422;
  for (const text of ["refused", "saved"]) await add(text);
  await page.until(() => !app.box.items.length);
  assert.deepEqual(await page.evaluate(() => faults), ["Refused."]);

  server.before = () => "drop";
  await add("waiting");
  await page.reload();
  await page.evaluate(() => Promise.all([app.box.ready, app.cache.ready]));
  assert.deepEqual(await shown(page), ["saved", "waiting"]);

  await Promise.all([page.waitForNavigation(), page.evaluate(() => void app.signOut())]);
  const next = await tab();
  await next.evaluate(() => Promise.all([app.box.ready, app.cache.ready]));
  assert.deepEqual([await shown(next), await next.evaluate(() => app.box.items)], [undefined, []]);
});
