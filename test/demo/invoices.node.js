/** The invoicing application, used as a person would, on its real Django server. */
/* global $$, textOf */
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { it } from "node:test";
import { startDjango } from "../servers/django.js";
import { startProxy } from "../servers/proxy.js";
import { assertAccessible, storageAtRest } from "../support/demo.js";
import { open } from "../support/page.js";
import { eventually } from "../support/rest.js";

const { url, sql } = await startDjango();
const inApp = (selector) => `invoice-app >>> ${selector}`;
const input = (selector) => inApp(`${selector} >>> :is(input, textarea)`);
const STATUS = inApp("[part=sync-status]");
const TITLES = inApp("tbody a");

const invoice = async (id) => (await sql(["select * from billing_invoice where id = ?", id]))[0];
const linesOf = async (id) =>
  (await sql(["select * from billing_line where invoice_id = ? order by position", id])).map(
    ({ description }) => description,
  );

/** Each test has invoices of its own, so they share the database. */
async function signIn(t, { id, user = "clerk", width = 1100, scheme = "light" } = {}) {
  const proxy = await startProxy(t, url);
  async function prepare(page) {
    await page.setViewport({ width, height: 1400 });
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
  }
  const page = await open(t, proxy.url, { prepare });
  await page.type("[name=username]", user);
  await Promise.all([page.waitForNavigation(), page.type("[name=password]", "demo\n")]);
  await page.exists(TITLES);
  if (id) await page.evaluate((id) => (location.hash = id), id);
  if (id) await page.exists(input("li.line sl-input"));
  proxy.writes.length = 0;

  async function replace(selector, text) {
    await page.exists(selector);
    await page.click(selector, { count: 3 });
    await page.keyboard.type(text);
  }
  const leave = () => page.evaluate(() => document.activeElement.blur());
  const saved = () => page.shows(STATUS, "All changes saved");
  const hasValue = (selector, value) =>
    page.until((selector, value) => $$(selector)[0]?.value === value, selector, value);
  const push = (selector) => page.locator(inApp(selector)).click();
  const addLine = async (text, price) => {
    await replace(input("form.line [name=description]"), text);
    await replace(input("form.line [name=price]"), `${price}\n`);
  };
  return Object.assign(page, { proxy, replace, leave, saved, hasValue, push, addLine });
}

it("has a data layer of at most 45 lines", () => {
  assert.ok(readFileSync("demo/invoices/data.ts", "utf8").trim().split("\n").length <= 45);
});

it("pages, filters, sorts and searches", async (t) => {
  const page = await signIn(t);
  await page.shows(inApp("nav span"), "Page 1, 24 in all");
  await page.push(".next");
  await page.shows(inApp("tbody tr:first-child a"), "Winter storage 14");
  await page.select(inApp("[name=status]"), "draft");
  await page.select(inApp("[name=order]"), "id");
  await page.replace(input("[type=search]"), "engine");
  await page.shows(`${TITLES}, nav span`, "Engine service 3|Engine service 18|Page 1, 2 in all");
  assert.deepEqual(page.problems, []);
});

it("keeps what is typed through Django's trimming and decimals, and the total follows", async (t) => {
  const page = await signIn(t, { id: 1 });
  const [title, price] = [input("[name=title]"), input("li.line sl-input[label=Price]")];
  await page.replace(title, "Hello ");
  await eventually(async () => (await invoice(1)).title === "Hello");
  await page.saved();
  await page.keyboard.type("world");
  await page.replace(price, "12");
  await page.saved();
  await page.keyboard.type("5");
  await page.leave();
  await page.hasValue(price, "125.00");
  await page.shows(inApp(".total b"), "137.50");
  assert.equal((await invoice(1)).title, "Hello world");

  await page.replace(price, "1.234");
  await page.exists(inApp("sl-input[aria-invalid][help-text*='2 decimal places']"));
  await assertAccessible(page);
});

it("adds, reorders and removes lines, and undoes the removal", async (t) => {
  const page = await signIn(t, { id: 2 });
  await page.addLine("Paint", "8");
  await page.push("[label='Move Paint up']");
  await page.push("[label='Remove Labour']");
  await page.saved();
  await page.shows(inApp(".total b"), "20.50");
  assert.deepEqual(await linesOf(2), ["Paint", "Materials"]);
  await page.push("[label=Undo]");
  await page.shows(inApp(".total b"), "110.50");
  assert.deepEqual(await linesOf(2), ["Labour", "Paint", "Materials"]);
});

it("merges two users' notes and tags, and asks about their titles", async (t) => {
  await sql(["update billing_invoice set notes = 'Pay in ten days' where id = 3"]);
  const [page, other] = [
    await signIn(t, { id: 3 }),
    await signIn(t, { id: 3, user: "accountant" }),
  ];
  // With no network, the page cannot see the other's changes before it makes its own.
  page.proxy.before = ({ url }) => url.startsWith("/api/") && "drop";
  for (const [user, notes, tag, title] of [
    [other, "Pay in twenty days", 1, "Theirs"],
    [page, "Please pay in ten days", 2, "Mine"],
  ]) {
    await user.replace(input("[name=title]"), title);
    await user.replace(input("sl-textarea"), notes);
    await user.push(`sl-checkbox[value="${tag}"]`);

    await user.leave();
  }
  await other.saved();
  page.proxy.before = undefined;
  await page.evaluate(() => dispatchEvent(new Event("online")));
  await page.shows(STATUS, "1 change needs your attention");
  await page.push("[part=sync-conflict] sl-button");
  await page.shows(inApp("sl-dialog[open] td"), "|Mine|Theirs");
  await page.$eval(inApp("sl-dialog sl-button:last-of-type"), (button) => button.click());
  await page.saved();
  await page.hasValue(input("sl-textarea"), "Please pay in twenty days");
  await page.shows(inApp("sl-checkbox[checked]"), "Urgent|Repeat");
  await page.hasValue(input("[name=title]"), "Theirs");
  const { notes, title } = await invoice(3);
  assert.deepEqual([notes, title], ["Please pay in twenty days", "Theirs"]);
});

it("uploads a PDF, and shows Django's objection to another file", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "marea-"));
  t.after(() => rmSync(folder, { recursive: true }));
  const page = await signIn(t, { id: 4 });
  async function choose(name) {
    writeFileSync(join(folder, name), "%PDF-1.4");
    await (await page.$(inApp("[type=file]"))).uploadFile(join(folder, name));
  }
  await choose("notes.txt");
  await page.until(() => /not allowed/.test(textOf("invoice-app >>> label .error")));
  await choose("bill.pdf");
  await page.exists(inApp("a.file"));
  await page.saved();
  assert.equal(
    await page.$eval(inApp("a.file"), async ({ href }) => (await fetch(href)).text()),
    "%PDF-1.4",
  );
});

it("sends an invoice once, even if the answer is lost", async (t) => {
  const page = await signIn(t, { id: 6 });
  page.proxy.failNextWrite("lose");
  await page.click(inApp(".send"), { count: 2 });
  await page.until(() => /may have been/.test(textOf("invoice-app >>> [part=sync-refusal]")));
  await page.shows(inApp(".sent"), "Sent 1 ×");
  assert.equal((await invoice(6)).times_sent, 1);
});

it("does not send an invoice whose line was refused", async (t) => {
  const page = await signIn(t, { id: 9 });
  await page.replace(input("li.line sl-input[label=Quantity]"), "0");
  await page.push(".send");
  await page.shows(STATUS, "2 changes need your attention");
  assert.equal((await invoice(9)).times_sent, 0);
});

it("makes a customer, an invoice and a line with no network, through a reload", async (t) => {
  const page = await signIn(t);
  await page.evaluate(() => navigator.serviceWorker.ready);
  await page.reload();
  await page.exists(inApp("datalist option"));
  page.proxy.before = ({ url }) => url.startsWith("/api/") && "drop";
  await page.replace(input(".new [name=title]"), "Keel repair");
  await page.replace(inApp(".new [name=customer]"), "Boat yard\n");
  await page.addLine("Lead", "99");
  await storageAtRest(page);
  page.proxy.before = () => "drop";
  await page.reload();
  await page.hasValue(input("li.line sl-input"), "Lead");
  await page.hasValue(input("[name=name]"), "Boat yard");
  page.proxy.before = undefined;
  await page.evaluate(() => dispatchEvent(new Event("online")));
  await page.shows(inApp(".heading h2, .total b"), "Invoice #25|99.00");
  assert.deepEqual(
    [new URL(page.url()).hash, await linesOf(25), page.proxy.writes.length],
    ["#25", ["Lead"], 3],
  );
});

it("lets a refused new customer be corrected from its new invoice", async (t) => {
  const page = await signIn(t);
  await page.replace(input(".new [name=title]"), "Sail repair");
  await page.replace(inApp(".new [name=customer]"), `${"Long ".repeat(20)}\n`);
  await page.exists(inApp("[name=name][aria-invalid][help-text*='80 characters']"));
  assert.doesNotMatch(await page.text(inApp("section, sl-alert")), /\d{12}/);
  await page.replace(input("[name=name]"), "Sail loft");
  await page.leave();
  await page.until(() => /#\d/.test(textOf("invoice-app >>> .heading h2")));
  await page.saved();
  const rows = await sql([
    "select name from billing_customer join billing_invoice on customer_id = billing_customer.id where title = 'Sail repair'",
  ]);
  assert.deepEqual(rows, [{ name: "Sail loft" }]);
});

it("takes a removal back while its request waits, with the lines", async (t) => {
  const page = await signIn(t, { id: 24 });
  await page.push(".remove");
  await page.push("[part=sync-undo] sl-button");
  await page.until(() => textOf("invoice-app >>> tbody a").includes("Winter storage 24"));
  await page.saved();
  assert.deepEqual([await linesOf(24), page.proxy.writes], [["Labour", "Materials"], []]);
});

it("marks a page as paid with several requests at once, as one step", async (t) => {
  const page = await signIn(t);
  const paidCount = async () =>
    (await sql(["select id from billing_invoice where status = 'paid'"])).length;
  const before = await paidCount();
  const unpaid = await page.$$eval(
    inApp("tbody sl-tag:not([variant=success])"),
    (tags) => tags.length,
  );
  const { promise: isReleased, resolve: release } = withResolvers();
  let heldCount = 0;
  page.proxy.before = ({ isWrite }) => isWrite && ++heldCount && isReleased;
  await page.push(".pay");
  await eventually(() => heldCount >= 4);
  release();
  await page.saved();
  assert.equal(await paidCount(), before + unpaid);
  await page.push("[label=Undo]");
  await eventually(async () => (await paidCount()) === before);
});

function withResolvers() {
  let resolve;
  return { promise: new Promise((done) => (resolve = done)), resolve };
}

it("signs out, and leaves no invoice in the browser", async (t) => {
  const page = await signIn(t);
  await Promise.all([page.waitForNavigation(), page.push(".sign-out")]);
  await page.shows("h1", "Sign in");
  const stored = await page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open("marea-cache"));
    return JSON.stringify([
      await result(database.transaction("entries").objectStore("entries").getAll()),
      localStorage,
    ]);
  });
  assert.doesNotMatch(stored, /Mooring/);
});

for (const [width, scheme] of [
  [1100, "light"],
  [375, "dark"],
]) {
  it(`has no serious axe finding, and does not overflow, in ${scheme} at ${width} px`, async (t) => {
    const page = await signIn(t, { width, scheme });
    for (const selector of [TITLES, input("li.line sl-input")]) {
      await page.exists(selector);
      await assertAccessible(page);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
      await page.evaluate(() => (location.hash = "5"));
    }
  });
}
