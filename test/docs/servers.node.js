/** Runs each example of the manual that talks to a server, as it stands, against each way to fail. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { it } from "node:test";
import { bundle, examples } from "../support/manual.js";
import { open } from "../support/page.js";
import { fail } from "../support/rest.js";

const row = { id: 1, title: "a" };
/** For each example: its model, the action to dispatch, and a saved row's answer if a 204 is no answer to it. */
const RUNS = {
  "README/likes.ts": [{ likes: 0 }, ["like"]],
  "docs/learn/optimistic-updates/main.ts": [{ todos: [row] }, ["toggle", row]],
  "docs/how-to/resources/main.ts": [{}, ["toggle", row]],
  "docs/how-to/autosave/plain-autosave.ts": [{ text: "" }, ["save"]],
  "docs/how-to/forms/sign-up.ts": [{ email: "" }, ["send"]],
  "docs/how-to/handlers/issues.ts": [{}, ["add", "a"], row],
  "docs/how-to/handlers/rows.ts": [{ rows: [row] }, ["rename", { id: 1, title: "b" }]],
  "docs/how-to/loading/skeleton.ts": [{ name: "" }, ["lifecycle/derive"], { name: "a" }],
  "docs/how-to/loading/team.ts": [{ user: "", team: "" }, ["load"], "a"],
  "docs/how-to/migrating/like.ts": [{ likes: 0 }, ["like"]],
  "docs/how-to/outbox/list.ts": [{}, ["remove", 1]],
  "docs/how-to/outbox/notes.ts": [{}, ["add", "a"]],
  "docs/how-to/search/search.ts": [{ query: "", hits: [] }, ["search"], ["a"]],
  "docs/how-to/sharing-state/buy.ts": [{ stock: 1 }, ["buy", "rope"]],
  "docs/how-to/streams/reply.ts": [{ reply: "" }, ["ask", "Why?"]],
  "docs/how-to/testing/profile.ts": [{ name: "a" }, ["rename", "b"]],
  "docs/how-to/uploads/upload.ts": [{ uploads: [] }, ["upload", { name: "a" }]],
  "docs/reference/resources/articles.ts": [{}, ["like", "a"]],
};
const WITH_OUTBOX = ["docs/how-to/outbox/notes.ts", "docs/how-to/outbox/list.ts"];

it("leaves out no example that talks to a server", () => {
  const others = Object.keys(examples).filter(
    (file) =>
      !(file in RUNS) &&
      !examples[file].includes('"marea/sync"') &&
      /\bfetch\(|\bapi[<(]|XMLHttp/.test(examples[file]),
  );
  // `sync.node.js` runs those with `marea/sync`. These only load, have a test of their own, or do not use Marea.
  assert.deepEqual(others.sort(), [
    "docs/how-to/handlers/tracker.ts",
    "docs/how-to/migrating/lit.ts",
    "docs/how-to/paging/feed.ts",
    "docs/how-to/pushes/pushes.ts",
    "docs/how-to/requests/api.ts",
    "docs/how-to/requests/clients.ts",
  ]);
});

/** Notes the controller and the store that an example makes, which it need not export. */
const spy = {
  name: "spy",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^marea$/, namespace: "manual" }, () => ({
      path: "marea",
      namespace: "spy",
    }));
    onLoad({ filter: /^/, namespace: "spy" }, () => ({
      resolveDir: ".",
      contents: `import { create as real } from "marea"; export * from "marea";
        export const create = { ...real,
          controller: (...args) => ((globalThis.store = undefined), globalThis.controller = real.controller(...args)),
          store: (options) => (globalThis.store = real.store(options)) };`,
    }));
  },
};

/** In the page: dispatches, and says how it stands once the action has ended or waits in an outbox. */
async function attempt(model, action, { waits = false, hasOutbox }) {
  const { create } = await import("/app.js");
  const { setTimeout } = globalThis;
  // The example's own delays and retries pass quickly. An outbox keeps its pace: its retries would
  // never end, and a busy machine's IndexedDB would seem to time out.
  if (!waits && !hasOutbox) globalThis.setTimeout = (fn, ms) => setTimeout(fn, ms / 50);
  const store = (globalThis.store ??= create.store({ model, controller: globalThis.controller }));
  await (waits || store.settled());
  store.dismiss();
  const before = JSON.stringify(store.model);
  if (action) store.dispatch(action).then((outcome) => (globalThis.outcome = outcome));
  await (waits ? globalThis.asked() : store.settled());
  await new Promise((resolve) => setTimeout(resolve, waits ? 100 : 0));
  const faults = store.model.errors.map(
    ({ type, error }) => type ?? /fetch|network/i.test(error.message),
  );
  const isBack = JSON.stringify({ ...store.model, errors: [] }) === before;
  return [
    globalThis.outcome?.status ?? (store.running() && "kept"),
    faults,
    !faults.length || isBack,
  ];
}

for (const [file, [model, action, saved]] of Object.entries(RUNS)) {
  it(`${file} meets a 204, a 401, a 422, a proxy's page, a 503, a dropped connection and a reload`, async (t) => {
    const script = await bundle(file, {
      minify: true,
      define: { userId: "location.search" },
      plugins: [spy],
    });
    let [fault, onRequest, requests] = [];
    const server = createServer(({ url }, response) => {
      if (/^\/(\?|favicon)/.test(url))
        return response.writeHead(200, { "content-type": "text/html" }).end();
      if (url === "/app.js")
        return response.writeHead(200, { "content-type": "text/javascript" }).end(script);
      requests++;
      onRequest();
      if (fault === "stall") return;
      if (fault !== 204) fail(response, fault);
      else response.writeHead(saved ? 200 : 204).end(JSON.stringify(saved));
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    t.after(() => (server.closeAllConnections(), server.close()));
    const url = `http://127.0.0.1:${server.address().port}/?`;
    const hasOutbox = WITH_OUTBOX.includes(file);
    let asked;
    const page = await open(t, url, {
      prepare: (page) => page.exposeFunction("asked", () => asked),
    });
    const begin = async (next, keepsStorage) => {
      await page.goto(`${url}blank`);
      if (!keepsStorage)
        await page.evaluate(
          () => void (localStorage.clear(), indexedDB.deleteDatabase("marea-outbox")),
        );
      [fault, requests, asked] = [next, 0, new Promise((resolve) => (onRequest = resolve))];
    };

    for (const next of [204, 401, 422, 502, 503, "portal", "drop"]) {
      await begin(next);
      const waits = hasOutbox && next !== 204 && next !== 422;
      const expected =
        next === 204
          ? ["done", []]
          : waits
            ? ["kept", []]
            : ["failed", [next === "portal" ? 502 : +next || true]];
      assert.deepEqual(
        await page.evaluate(attempt, model, action, { waits, hasOutbox }),
        [...expected, true],
        `at ${next}`,
      );
    }

    await begin("stall");
    await page.evaluate(attempt, model, action, { waits: true, hasOutbox });
    await begin(204, true);
    assert.deepEqual(
      await page.evaluate(attempt, model, undefined, { waits: hasOutbox, hasOutbox }),
      [false, [], true],
    );
    // Only an outbox sends it again. The search also runs when it is mounted.
    assert.equal(requests, +(hasOutbox || action[0] === "search"));
    assert.deepEqual(page.problems, []);
  });
}
