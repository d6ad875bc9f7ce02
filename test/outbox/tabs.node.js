/* global store, box, rows, faults */
import assert from "node:assert/strict";
import { text } from "node:stream/consumers";
import { it } from "node:test";
import { bundleFor, open, serve } from "../support/page.js";

const app = await bundleFor('import "./test/outbox/app.js";');

/** In the page: a network that the test turns off, and that stays off across a reload. */
function unplug() {
  const isOff = () => localStorage.off === "yes";
  Object.defineProperty(navigator, "onLine", { get: () => !isOff() });
  globalThis.plug = (on) => {
    localStorage.off = on ? "no" : "yes";
    dispatchEvent(new Event(on ? "online" : "offline"));
  };
}

/** A server that tells repeats by their keys. `before` may give a status, and `after` may hold the answer. */
async function setUp(t) {
  const server = { rows: [], log: [], seen: new Set() };
  async function api(request, response) {
    const [, , verb, id, name] = request.url.split("/");
    const [uuid, body] = [request.headers["idempotency-key"], await text(request)];
    if (uuid) server.log.push({ verb, id, uuid, body, tab: request.headers.referer });
    const status = (uuid && server.before?.(verb, body)) || 200;
    if (uuid && status === 200 && !server.seen.has(uuid)) {
      server.seen.add(uuid);
      if (verb === "add") server.rows.push({ id, title: body });
      else
        Object.assign(
          server.rows.find((row) => row.id === id),
          name ? { file: name } : { title: body },
        );
    }
    const answer = JSON.stringify(server.rows);
    if (uuid) await server.after?.();
    response.writeHead(status).end(answer);
  }
  const html = '<!doctype html><script type="module" src="/app.js"></script><x-rows></x-rows>';
  const url = await serve(t, { "/": html, "/app.js": app, "/blank": "" }, {}, api);
  const profile = await open(t, `${url}blank`);
  let tabs = 0;
  async function tab() {
    const page = await open(t, `${url}?${++tabs}`, {
      beside: profile,
      prepare: (page) => page.evaluateOnNewDocument(unplug),
    });
    await page.until(() => globalThis.rows?.().data);
    return page;
  }
  const stored = (count) =>
    profile.until(
      (count) =>
        new Promise((resolve) => {
          indexedDB.open("marea-outbox").onsuccess = ({ target: { result } }) => {
            result.transaction("actions").objectStore("actions").count().onsuccess = ({ target }) =>
              resolve(target.result === count);
            result.close();
          };
        }),
      count,
    );
  return { server, tab, stored };
}

const plug = (page, on) => page.evaluate((on) => globalThis.plug(on), on);
const add = (page, ...titles) => page.evaluate((titles) => titles.forEach(store.bound.add), titles);
const titles = ({ rows }) => rows.map(({ title }) => title).join("");

it("brings back what was done offline, with the same ids, and sends it in order", async (t) => {
  const { server, tab, stored } = await setUp(t);
  const first = await tab();
  await plug(first, false);
  const before = await first.evaluate(() => {
    store.bound.add("a");
    const [{ id }] = rows().data;
    store.bound.rename({ id, title: "b" });
    store.bound.attach({ id, file: new File(["bytes"], "f.txt") });
    return box.items.map(({ uuid }) => ({ id, uuid }));
  });
  await stored(3);
  await first.close();

  const second = await tab();
  await second.shows("p, li", "offline 3|b f.txt*");
  await second.evaluate(() => {
    globalThis.shown = new Set();
    new MutationObserver(() => globalThis.shown.add(globalThis.textOf("li"))).observe(document, {
      subtree: true,
      childList: true,
      characterData: true,
    });
    rows().invalidate();
  });
  await plug(second, true);
  await second.shows("p, li", "idle 0|b f.txt");
  assert.deepEqual(await second.evaluate(() => [...globalThis.shown]), ["b f.txt*", "b f.txt"]);
  assert.deepEqual(
    server.log.map(({ id, uuid }) => ({ id, uuid })),
    before,
  );
  assert.deepEqual(
    server.log.map(({ body }) => body),
    ["a", "b", "bytes"],
  );
  await stored(0);
  assert.deepEqual(second.problems, []);
});

it("repeats with the same uuid what the server did before the page closed, and shows it once", async (t) => {
  const { server, tab } = await setUp(t);
  const first = await tab();
  const arrived = new Promise(
    (resolve) => (server.after = () => (resolve(), new Promise(() => {}))),
  );
  await add(first, "a");
  await arrived;
  await first.close();
  server.after = undefined;
  const second = await tab();
  await second.until(() => box.status === "idle" && !rows().fetching && rows().data.length === 1);
  await new Promise(function check(resolve) {
    return server.log.length > 1 ? resolve() : setTimeout(check, 10, resolve);
  });
  await second.shows("p, li", "idle 0|a");
  assert.deepEqual([server.log.length, server.seen.size], [2, 1]);
});

it("has one of three tabs that open at once send what a closed one left", async (t) => {
  const { server, tab, stored } = await setUp(t);
  const first = await tab();
  await plug(first, false);
  await add(first, ..."abcde");
  await stored(5);
  await first.evaluate(() => (localStorage.off = "no"));
  await first.close();
  await Promise.all([tab(), tab(), tab()]);
  await stored(0);
  assert.deepEqual(
    [titles(server), server.log.length, new Set(server.log.map(({ tab }) => tab)).size],
    ["abcde", 5, 1],
  );
});

it("has an open tab take over from one that closes, and not before", async (t) => {
  const { server, tab, stored } = await setUp(t);
  const [stays, goes] = [await tab(), await tab()];
  await plug(goes, false);
  await add(goes, "a");
  await add(stays, "b");
  await stored(2);
  await stays.shows("p, li", "offline 1|b *");
  await goes.close();
  await stays.shows("p, li", "offline 2|a *|b *");
  await plug(stays, true);
  await stored(0);
  assert.equal(titles(server), "ab");
});

it("takes back a 422 and what built on it, outlasts a 500, and pauses at a 401", async (t) => {
  const { server, tab } = await setUp(t);
  const page = await tab();
  const statuses = { b: [422], c: [500, 401] };
  server.before = (_, body) => statuses[body]?.shift();
  await page.evaluate(() => {
    for (const title of "abcd") store.bound.add(title);
    store.bound.rename({ id: rows().data[1].id, title: "B" });
  });
  await page.shows("p, li", "retrying 2|a|c *|d *");
  await page.shows("p", "paused 2");
  await page.evaluate(() => box.flush());
  await page.shows("p, li", "idle 0|a|c|d");
  assert.deepEqual(
    [titles(server), await page.evaluate(() => faults)],
    ["acd", ["Refused: 422", "That row is gone."]],
  );
});

it("leaves nothing for the next user, in any tab, after signing out", async (t) => {
  const { server, tab, stored } = await setUp(t);
  const [one, other] = [await tab(), await tab()];
  await plug(one, false);
  for (const page of [one, other]) await add(page, "a");
  await stored(2);
  await one.evaluate(() => box.clear());
  for (const page of [one, other]) await page.shows("p, li", "idle 0");
  await stored(0);
  await plug(one, true);
  await add(await tab(), "z");
  await new Promise((resolve) => (server.after = resolve));
  assert.equal(titles(server), "z");
});
