import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout as wait } from "node:timers/promises";
import { demo, storageAtRest } from "../support/demo.js";
import { open } from "../support/page.js";
import { eventually } from "../support/rest.js";

/**
 * In the page: notes each answer and each report under its idempotency key, in storage that outlasts
 * the page. While `holding` is set, the server acts and its answers do not arrive.
 */
function keepNotes() {
  const note = (...fields) =>
    localStorage.setItem(`note ${crypto.randomUUID()}`, JSON.stringify(fields));
  globalThis.note = note;
  const real = fetch;
  globalThis.fetch = async (url, init) => {
    const key = new Headers(init?.headers).get("idempotency-key");
    if (!key) return real(url, init);
    note("sent", key);
    const response = await real(url, init);
    const answer = await response.json();
    if (globalThis.holding) await new Promise(() => {});
    const isRefusal = response.status === 422;
    note(response.ok ? "accepted" : isRefusal ? "refused" : "failed", key);
    if (response.ok && url === "/api/cards") note("created", answer.title);
    const body = { ...answer, ...(isRefusal && { message: `key ${key}` }) };
    return Response.json(body, { status: response.status });
  };
  addEventListener("marea-error", (event) => {
    note("reported", event.detail.message);
    event.preventDefault();
  });
}

/** In the page: works the board's own controls at random, without waiting for the server. */
async function operate(count, seed) {
  const round = seed;
  const random = (below) =>
    Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
  const { db } = await import("/demo/board/data.ts");
  const all = (selector) => globalThis.$$(`issue-board >>> ${selector}`);
  const any = (selector) => all(selector)[random(all(selector).length)];
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const click = (selector) => {
    const control = any(selector);
    control?.click();
    return Boolean(control);
  };
  const create = (n) => {
    const field = any(".add sl-input");
    field.value = `Card ${round}.${n}`;
    globalThis.note("typed", field.value);
    field.closest("form").requestSubmit();
    return true;
  };
  const move = () => click("[name^=arrow-left], [name^=arrow-right]");
  const remove = () => click("[name=trash3]");
  const rename = (n) => {
    const field = any("textarea");
    if (!field) return false;
    field.focus();
    field.value = `Title ${round}.${n}`;
    field.dispatchEvent(new Event("input"));
    field.blur();
    return true;
  };
  const operations = [
    create,
    create,
    move,
    move,
    move,
    rename,
    rename,
    remove,
    remove,
    () => click("[part=sync-undo] sl-button"),
    () => click("[part=sync-refusal] sl-button:first-child"),
    () => click("sl-dialog sl-button"),
  ];

  let done = 0;
  for (let tries = 0; done < count && tries < count * 5; tries++) {
    if (await operations[random(operations.length)](done)) done++;
    // So that a failed request is not waited out for a whole second.
    db.flush();
    await pause(random(25));
  }
  return done;
}

function screen() {
  return globalThis.$$("issue-board >>> [data-id]").map((card) => ({
    id: Number(card.dataset.id),
    column: card.closest("[data-column]").dataset.column,
    title: card.querySelector(".title").textContent.trim(),
  }));
}

/** Counts the changes that the server has applied, by the news that it sends of each. */
async function hearNews(t, server) {
  const stop = new AbortController();
  t.after(() => stop.abort());
  const { body } = await fetch(`${server.url}api/events`, { signal: stop.signal });
  let text = "";
  (async () => {
    for await (const chunk of body.pipeThrough(new TextDecoderStream())) text += chunk;
  })().catch(() => {});
  return () => text.split('data: ["card').length - 1;
}

/** What happens to a tab after each 25 of its operations. */
const EVENTS = [
  [
    "offline",
    "reload",
    "online",
    "close",
    "reload",
    "offline",
    "close",
    "offline",
    "online",
    "reload",
  ],
  [
    "close",
    "offline",
    "online",
    "reload",
    "offline",
    "reload",
    "close",
    "reload",
    "close",
    "online",
  ],
];

it(
  "applies or reports each edit once, and ends equal to the server, after 500 random operations in two tabs that go offline, reload and close",
  { timeout: 400_000 },
  async (t) => {
    const server = await demo(t, 2026);
    const applied = await hearNews(t, server);
    // This page keeps the profile, with its storage, while the tabs come and go.
    const profile = await open(t, `${server.url}api/time`);
    const problems = [];
    const ready = async (tab) => {
      await tab.exists("issue-board >>> [data-id]");
      return tab;
    };
    const openTab = async () => {
      const tab = await open(t, server.url, {
        beside: profile,
        prepare: (page) => page.evaluateOnNewDocument(keepNotes),
      });
      // As if side by side. In a hidden tab, TanStack puts off the retry of a failed load.
      await tab.emulateFocusedPage(true);
      problems.push(tab.problems);
      return ready(tab);
    };
    async function undergo(tab, event) {
      if (event.endsWith("line")) {
        await tab.$eval(
          "board-controls >>> sl-switch",
          (control, wanted) => control.checked !== wanted && control.click(),
          event === "offline",
        );
        return tab;
      }
      await tab.evaluate(() => (globalThis.holding = true));
      await storageAtRest(tab);
      return event === "close" ? tab.close().then(openTab) : tab.reload().then(() => ready(tab));
    }

    const first = [await openTab(), await openTab()];
    await server.network({ latency: 20, failureRate: 0.1, refusalRate: 0.1, dropRate: 0.2 });
    const tabs = await Promise.all(
      first.map(async (tab, i) => {
        for (const [round, event] of EVENTS[i].entries()) {
          assert.equal(await tab.evaluate(operate, 25, 100 * i + round + 1), 25);
          tab = await undergo(tab, event);
        }
        return tab;
      }),
    );

    const notes = (kind) =>
      profile.evaluate(
        (kind) =>
          Object.entries(localStorage)
            .filter(([name]) => name.startsWith("note"))
            .map(([, text]) => JSON.parse(text))
            .flatMap(([which, key]) => (which === kind ? [key] : []))
            .sort(),
        kind,
      );
    const flush = async () => {
      const { db } = await import("/demo/board/data.ts");
      db.flush();
      return db.waiting.length;
    };
    const isDrained = async () => {
      const [counts] = await Promise.all([
        Promise.all(tabs.map((tab) => tab.evaluate(flush))),
        wait(50),
      ]);
      return counts.every((count) => !count);
    };
    await eventually(isDrained, "an empty outbox", 240_000);
    await server.network({ latency: 0, failureRate: 0, dropRate: 0 });
    // A refused title stays in its field until it is discarded.
    const kept = await tabs[0].evaluate(async () => {
      const { db } = await import("/demo/board/data.ts");
      const creations = db.refused.filter(({ kind }) => kind === "create");
      for (const { discard } of db.refused) discard();
      return creations.map(({ fields }) => fields);
    });
    const cards = await server.call("GET", "cards");
    const expected = ["todo", "doing", "done"].flatMap((name) =>
      cards
        .filter(({ column }) => column === name)
        .map(({ id, column, title }) => ({ id, column, title })),
    );
    for (const tab of tabs) {
      // The comparison below says what differs.
      await tab
        .until(`JSON.stringify((${screen})()) === ${JSON.stringify(JSON.stringify(expected))}`)
        .catch(() => {});
      assert.deepEqual(await tab.evaluate(screen), expected);
      assert.equal(await tab.text("issue-board >>> .pending"), "");
    }

    const [typed, created, sent, accepted, refused, failed, reported] = await Promise.all(
      ["typed", "created", "sent", "accepted", "refused", "failed", "reported"].map(notes),
    );
    t.diagnostic(`${sent.length} requests: ${accepted.length} accepted, ${refused.length} refused`);

    const keptTitles = kept.filter(({ id }) => !id).map(({ title }) => title);
    // Renaming a card whose creation is refused corrects that creation, so it gets the new title.
    const titles = [...created, ...keptTitles].sort();
    const unrenamed = titles.filter((title) => !title.startsWith("Title "));
    assert.deepEqual(
      [titles.length, unrenamed],
      [typed.length, typed.filter((title) => unrenamed.includes(title))],
      "each new card was created once, or is kept as refused",
    );
    assert.deepEqual(
      [new Set(accepted).size, applied()],
      [accepted.length, accepted.length],
      "each accepted edit was applied once",
    );
    assert.deepEqual(
      reported.filter((message) => message.startsWith("key ")),
      refused.map((key) => `key ${key}`),
      "each refused edit was reported once",
    );
    assert.ok(refused.length > 10 && failed.length > 10, "the network was bad");
    assert.deepEqual(problems.flat(), []);
  },
);
