import assert from "node:assert/strict";
import { it } from "node:test";
import { ensureServer } from "../../scripts/servers.js";
import { startRails } from "./rails.js";
import { inApp, prepare, runScenarios } from "./scenarios.js";
import { query } from "./sqlite.js";

const { url, database } = await startRails();
const python = ensureServer("django");
const sql = (...statements) => query(python, database, ...statements);
const INSERT =
  "insert into customers (name, email, lock_version, created_at, updated_at) values (?, '', 0, datetime(), datetime())";

const server = {
  url,
  blankError: "can't be blank",
  customers: () => sql(["select * from customers order by id"]),
  reset: (names) => sql(["delete from customers"], ...names.map((name) => [INSERT, name])),
};
const setUp = await prepare("docs/how-to/rails/customers.ts", server);
runScenarios(setUp, server);

/** Has a colleague save a field after the page's read, and before its write. */
function saveInTheGap(page, field, value) {
  page.proxy.before = async ({ isWrite }) => {
    if (!isWrite) return;
    page.proxy.before = undefined;
    await sql([
      `update customers set ${field} = ?, lock_version = lock_version + 1 where name = 'Ferry'`,
      value,
    ]);
  };
}

it("notices a change of the same field between its read and its write", async (t) => {
  const { page } = await setUp(t);
  saveInTheGap(page, "name", "Ferry theirs");
  await page.enter(1, "name", "Ferry mine");
  await page.exists(inApp("[part=sync-conflict]"));
  assert.equal((await server.customers())[0].name, "Ferry theirs");
});

it("sends again after a change of another field between its read and its write", async (t) => {
  const { page } = await setUp(t);
  saveInTheGap(page, "email", "ferry@example.com");
  await page.enter(1, "name", "Ferry mine");
  await page.saved();
  const [{ name, email }] = await server.customers();
  assert.deepEqual([name, email], ["Ferry mine", "ferry@example.com"]);
});
