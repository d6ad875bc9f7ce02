/** The recipes that no real server runs. Each is tried on a mock that answers as that server's documentation says. */
import assert from "node:assert/strict";
import { it } from "node:test";
import { rest } from "marea/sync";
import { load } from "../support/manual.js";

const { odata, postgrest, laravel } = await load("docs/how-to/servers/recipes.ts");
const row = { id: 1, name: "Ferry" };
const ROW_REQUEST = { id: 1, fields: { name: "Ferry" }, uuid: "key" };

/** `answers` has a body or a response for each request that the server knows. */
function mock(options, answers) {
  async function fetch(url, { method }) {
    const answer = answers[`${method} ${url}`] ?? assert.fail(`${method} ${url}`);
    return answer instanceof Response ? answer : Response.json(answer);
  }
  return rest("/customers", { ...options, fetch });
}

it("OData", async () => {
  const server = mock(odata, {
    "GET /customers": { value: [row] },
    "POST /customers": row,
    "PATCH /customers(1)": row,
  });
  assert.deepEqual(await server.list({ where: { name: "Ferry" } }), [row]);
  assert.deepEqual(
    [await server.create(ROW_REQUEST), await server.update(ROW_REQUEST)],
    [row, row],
  );
});

it("PostgREST", async () => {
  const server = mock(postgrest, {
    "GET /customers?name=eq.Ferry": [row],
    "POST /customers": [row],
    "PATCH /customers?id=eq.1": [],
  });
  assert.deepEqual(
    [await server.list({ where: { name: "Ferry" } }), await server.create(ROW_REQUEST)],
    [[row], row],
  );
  await assert.rejects(server.update(ROW_REQUEST), { type: 404 });
});

it("Laravel", async () => {
  const errors = { name: ["It is taken."] };
  const server = mock(laravel, {
    "GET /customers?page=2": { data: [row], meta: { total: 16 }, links: { next: null } },
    "POST /customers": Response.json({ message: "It is taken.", errors }, { status: 422 }),
    "PATCH /customers/1": Response.json({ message: "CSRF token mismatch." }, { status: 419 }),
  });
  assert.deepEqual(await server.list({ page: 2 }), { rows: [row], count: 16, hasMore: false });
  await assert.rejects(server.create(ROW_REQUEST), { fields: errors });
  await assert.rejects(server.update(ROW_REQUEST), { type: 401 });
});
