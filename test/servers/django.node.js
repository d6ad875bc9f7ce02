/* global db */
import assert from "node:assert/strict";
import { it } from "node:test";
import { startDjango } from "./django.js";
import { NAMES, STATUS, inApp, prepare, runScenarios } from "./scenarios.js";

const django = await startDjango();
const server = {
  ...django,
  blankError: "This field may not be blank.",
  customers: () => django.sql(["select * from billing_customer order by id"]),
  reset: (names) =>
    django.sql(
      ...["line", "invoice", "customer"].map((table) => [`delete from billing_${table}`]),
      ...names.map((name) => [
        "insert into billing_customer (name, email, updated_at) values (?, '', datetime())",
        name,
      ]),
    ),
};
const setUp = await prepare("docs/how-to/django/customers.ts", server);
runScenarios(setUp, server);

const firstName = async () => (await server.customers())[0].name;

for (const language of ["en", "de"]) {
  const prepare = (page) => page.setExtraHTTPHeaders({ "accept-language": language });

  it(`waits while the session has expired, in ${language}`, async (t) => {
    const { page } = await setUp(t, undefined, { prepare });
    await django.sql(["delete from django_session"]);
    await page.enter(1, "name", "Ferry line");
    await page.shows(STATUS, "Sign in again to send 1 change");
    await django.signIn(page, "clerk");
    await page.evaluate(() => db.flush());
    await page.saved();
    assert.equal(await firstName(), "Ferry line");
  });

  it(`refuses an edit that the user has no permission for, in ${language}`, async (t) => {
    const { page } = await setUp(t, undefined, { prepare, user: "auditor" });
    await page.enter(1, "name", "Ferry line");
    await page.shows(STATUS, "1 change needs your attention");
    assert.match(await page.text(inApp("li i")), language === "en" ? /permission/ : /berechtigt/);
    assert.equal(await firstName(), "Ferry");
  });
}

it("waits while the CSRF cookie is missing", async (t) => {
  const { page } = await setUp(t);
  await page.evaluate(() => (document.cookie = "csrftoken=; max-age=0; path=/"));
  await page.add("Market");
  await page.shows(STATUS, "Sign in again to send 1 change");
  await django.signIn(page, "clerk");
  await page.evaluate(() => db.flush());
  await page.saved();
  assert.equal((await server.customers()).length, 3);
});

it("recognises its own creation after a lost answer, although Django has trimmed it", async (t) => {
  const { page } = await setUp(t);
  page.proxy.failNextWrite("lose");
  await page.add("Market  ");
  await page.saved();
  await page.shows(NAMES, "Ferry|Harbour|Market");
  assert.equal(page.proxy.writes.length, 1);
});

it("gives an empty page past the end, and loads all pages when none is named", async (t) => {
  const { page } = await setUp(t, [..."ABCDEFGHIJKL"]);
  const lengths = await page.evaluate(async () => [
    (await db.customers.list({ page: 9 }).load()).length,
    (await db.customers.list().load()).length,
  ]);
  assert.deepEqual(lengths, [0, 12]);
});
