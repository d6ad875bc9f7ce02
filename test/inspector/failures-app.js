/** The page of `failures.node.js`. Each function runs one scenario, and returns what a user would see of it. */
import { QueryClient } from "@tanstack/query-core";
import { create, use, utils } from "marea";
import { inspect } from "marea/inspector";
import { outbox } from "marea/outbox";
import { collection, resource } from "marea/query";
import { rest, sync } from "marea/sync";

if (location.search) inspect();
addEventListener("marea-error", (event) => event.preventDefault());

const MIDDLEWARE = {
  retry: () => [use.retry([10])],
  timeout: () => [use.timeout(250)],
  queue: () => [use.queue()],
  outbox: () => [],
};

const summarise = ({ status, reason, error }) =>
  [status, reason, error?.type].filter(Boolean).join(" ");

/** Has a queue that waits try again at once, and notes why it waited. */
function hurry(queue, seen) {
  const timer = setInterval(() => {
    if (!/retrying|paused|offline/.test(queue.status)) return;
    seen.add(queue.status);
    if (navigator.onLine) queue.flush();
  }, 10);
  return () => clearInterval(timer);
}

/** Saves two edits, one after the other. Only the first meets the failure. */
async function saveTwo(wrapper) {
  const controller = create.controller(
    ({ actions }) => ({
      save: (text) =>
        actions.io(({ signal, uuid }) => {
          const headers = { "content-type": "application/json", "idempotency-key": uuid };
          const body = JSON.stringify({ text });
          return utils.json(fetch("/edits", { method: "POST", headers, body, signal }));
        }),
    }),
    { all: MIDDLEWARE[wrapper]() },
  );
  const store = create.store({ model: {}, controller });
  const box =
    wrapper === "outbox" && outbox(store, { key: utils.pk(), version: 1, actions: ["save"] });
  const seen = new Set();
  const stopHurrying = hurry(box, seen);
  const first = store.bound.save("first");
  if (wrapper !== "queue" && wrapper !== "outbox") await first;
  const outcomes = await Promise.all([first, store.bound.save("second")]);
  stopHurrying();
  return [...outcomes.map(summarise), ...seen];
}

function listNotes() {
  const client = new QueryClient();
  const queryFn = ({ signal }) => utils.json(fetch("/notes", { signal }));
  return resource(() => ({ queryKey: ["notes"], queryFn, retry: 1, retryDelay: 10 }), { client });
}

async function load() {
  const entry = listNotes()();
  await entry.load().catch(() => {});
  return [entry.status, entry.error?.type ?? null];
}

async function rename(text) {
  const list = listNotes();
  const notes = collection().in(list);
  await list().load();
  const db = sync({ notes: { rows: notes, server: rest("/notes"), idType: Number } });
  const seen = new Set();
  const stopHurrying = hurry(db, seen);
  const outcome = await db.notes.update(1, { text }).outcome;
  stopHurrying();
  globalThis.db = db;
  return [summarise(outcome), ...seen, notes(1).data.text];
}

Object.assign(globalThis, { saveTwo, load, rename });
