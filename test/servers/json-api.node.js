import assert from "node:assert/strict";
import { it } from "node:test";
import fortune from "fortune";
import fortuneHttp from "fortune-http";
import jsonApiSerializer from "fortune-json-api";
import { bundleFor, open } from "../support/page.js";
import { listen } from "./listen.js";
import { startProxy } from "./proxy.js";
import { prepare, runScenarios } from "./scenarios.js";

const blankError = "A name is required.";

function checkName(_context, record, update) {
  if ((update?.replace ?? record).name === null) {
    const error = new fortune.errors.UnprocessableError(blankError);
    throw Object.assign(error, { source: { pointer: "/data/attributes/name" } });
  }
  return update ?? record;
}

const store = fortune(
  {
    customer: { name: String, email: String, invoices: [Array("invoice"), "customer"] },
    invoice: { title: String, customer: ["customer", "invoices"], tags: Array("tag") },
    tag: { name: String },
  },
  { hooks: { customer: [checkName] } },
);
const listener = fortuneHttp(store, { serializers: [[jsonApiSerializer]] });
async function records(type) {
  const sort = type === "invoice" ? { title: true } : { name: true };
  return (await store.find(type, undefined, { sort })).payload.records;
}

const server = {
  // The listener rejects after it has answered with an error.
  url: await listen((request, response) => listener(request, response).catch(() => {})),
  blankError,
  customers: () => records("customer"),
  async reset(names) {
    for (const { id } of await records("customer")) await store.delete("customer", id);
    for (const name of names) await store.create("customer", { name, email: "" });
  },
};
runScenarios(await prepare("docs/how-to/servers/json-api.ts", server), server);

const RELATED = `
  import { jsonApi } from "marea/backends";
  import { collection } from "marea/query";
  import { rest, sync } from "marea/sync";
  const table = (name, refs) => ({ rows: collection(), server: rest("/" + name, jsonApi), refs });
  globalThis.db = sync({
    customers: table("customers"),
    tags: table("tags"),
    invoices: table("invoices", { customer: "customers", tags: "tags" }),
  });`;

it("sends refs as relationships, also to rows that are new, and filters by one", async (t) => {
  await server.reset([]);
  const files = {
    "/test": '<script type="module" src="/app.js"></script>',
    "/app.js": await bundleFor(RELATED),
  };
  const page = await open(t, `${(await startProxy(t, server.url, files)).url}test`);
  const listed = await page.evaluate(async () => {
    const { db } = globalThis;
    const [customer, other] = ["Ferry", "Harbour"].map((name) => db.customers.create({ name }).id);
    const tags = ["Urgent", "Repeat"].map((name) => db.tags.create({ name }).id);
    db.invoices.create({ title: "Other", customer: other, tags: [] });
    const { id } = db.invoices.create({ title: "Mooring", customer, tags });
    await db.invoices.update(id, { tags: tags.slice(1) }).outcome;
    return db.invoices.list({ where: { customer }, page: 1 }).load();
  });
  const [[customer], [tag], [invoice]] = await Promise.all(
    ["customer", "tag", "invoice"].map(records),
  );
  assert.deepEqual([invoice.customer, invoice.tags], [customer.id, [tag.id]]);
  assert.deepEqual(listed, [
    { id: invoice.id, title: "Mooring", customer: customer.id, tags: [tag.id] },
  ]);
  assert.deepEqual(page.problems, []);
});
