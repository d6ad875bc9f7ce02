/** Runs each example of the manual that uses `marea/sync`, as it stands, against each way to fail. */
/* global db */
import assert from "node:assert/strict";
import { it } from "node:test";
import { bundle, examples } from "../support/manual.js";
import { open } from "../support/page.js";
import { eventually, rest } from "../support/rest.js";

/** Notes the `db` that an example makes, which it need not export. */
const spy = {
  name: "spy",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^marea\/sync$/, namespace: "manual" }, ({ path }) => ({
      path,
      namespace: "spy",
    }));
    onLoad({ filter: /^/, namespace: "spy" }, () => ({
      resolveDir: ".",
      contents: `import { sync as real } from "marea/sync"; export * from "marea/sync";
        export function sync(tables, options) {
          globalThis.db = real(tables, options);
          globalThis.table = db[Object.keys(tables)[0]];
          globalThis.hasStorage = !!options?.storage;
          return db;
        }`,
    }));
  },
};

const PAGE = `<!doctype html><script type="module">
  addEventListener("marea-error", (event) => event.preventDefault());
  await import("/app.js");
  setInterval(() => /retrying|paused/.test(db.status) && db.flush(), 20);</script>`;

async function add(clientKey) {
  await db.ready;
  return (await globalThis.table.create({ clientKey }).outcome).status;
}

/** `test/servers/` runs the examples for Django, Rails, JSON:API and GraphQL against those servers. */
const isForPlainServer = (code) => /\bsync\(/.test(code) && !/marea\/backends|\/graphql/.test(code);
const TABLES = ["todos", "issues", "notes", "expenses", "invoices", "accounts"];

for (const file of Object.keys(examples).filter((name) => isForPlainServer(examples[name]))) {
  it(`${file} meets a refusal, a 401, a 503, a proxy's page, a lost answer and a reload`, async (t) => {
    const files = {
      "/": PAGE,
      "/app.js": await bundle(file, { minify: true, plugins: [spy] }),
      "/service-worker.js": "",
    };
    const server = await rest(t, Object.fromEntries(TABLES.map((name) => [name, []])), files);
    const savedKeys = () =>
      Object.values(server.data()).flatMap((rows) => rows.map(({ clientKey }) => clientKey));
    const page = await open(t, server.url);
    await page.until(() => globalThis.db);

    for (const fault of [422, 401, 503, "portal", "lose"]) {
      const faults = [fault];
      server.before = ({ method }) => method === "POST" && faults.shift();
      assert.equal(await page.evaluate(add, `at ${fault}`), fault === 422 ? "failed" : "done");
    }
    assert.deepEqual(savedKeys(), ["at 401", "at 503", "at portal", "at lose"]);
    assert.deepEqual(await page.evaluate(() => db.refused.map(({ fields }) => fields.clientKey)), [
      "at 422",
    ]);

    server.before = ({ method }) => method === "POST" && 503;
    page.evaluate(add, "at reload").catch(() => {});
    await eventually(() => server.asked.at(-1).body.clientKey === "at reload");
    await page.reload();
    await page.until(() => globalThis.db);
    server.before = undefined;
    await page.evaluate(add, "after");
    // Only `offline` sends an edit again after a reload.
    const hasStorage = await page.evaluate(() => globalThis.hasStorage);
    assert.deepEqual(savedKeys().slice(4), hasStorage ? ["at reload", "after"] : ["after"]);
    assert.deepEqual(page.problems, []);
  });
}
