import { html } from "marea";
import { syncStatus } from "marea/shoelace";
import { offline } from "marea/sync";
import { freshKey, until } from "../outbox/support.js";
import { expect, gate, tick } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { after, loseAnswer, refusalOf, setUpShop } from "../sync/shop.js";

async function setUp(statusOptions, options) {
  const app = await setUpShop({ options });
  const corner = html`<button style="position: fixed; right: 2rem; bottom: 2rem">Below</button>`;
  const { element } = await app.show(() => [syncStatus(app.db, statusOptions), corner]);
  const all = (selector) =>
    [...element.shadowRoot.querySelectorAll(selector)].filter((node) => !node.closest("[hidden]"));
  const textOf = (node) => node.textContent.replace(/\s+/g, " ").trim();
  async function read(part) {
    await app.rested();
    return all(`[part=sync-${part}]`).map(textOf).join("|");
  }
  async function click(label, index = 0) {
    await app.rested();
    const buttons = all("sl-button").filter((button) => textOf(button) === label);
    buttons[index].dispatchEvent(new Event("click"));
    await app.rested();
  }
  return { ...app, all, read, click };
}

describe("the notices of syncStatus", () => {
  it("say which value Retry will send, with the server's words", async () => {
    const { db, server, read } = await setUp();
    server.next.push(refusalOf({ title: ["Too short."] }));
    db.invoices.update(1, { title: "x" });
    expect(await read("refusal")).to.equal(
      "Could not change the title of “invoice 1”. title: x (Too short.) Retry Discard",
    );
  });

  it("have one dialog for two conflicts, above the notices", async () => {
    const { db, server, all, click, read } = await setUp();
    for (const id of [1, 2]) {
      server.change("invoices", id, { status: "theirs" });
      db.invoices.update(id, { status: `mine ${id}` });
    }
    await click("Compare");
    await click("Compare", 1);
    expect(await read("dialog")).to.match(/^[^|]*mine 2[^|]*$/);
    expect(all("sl-dialog")[0].style.getPropertyValue("--sl-z-index-dialog")).to.match(
      /toast.*\+ 1/,
    );
  });

  it("word or hide each field, and a removal's buttons say what they do", async () => {
    const fields = {
      invoices: { status: { label: "State", value: (value) => value.toUpperCase() }, notes: false },
    };
    const { db, server, read } = await setUp({ fields });
    server.change("invoices", 2, { status: "paid", notes: "other" });
    db.invoices.remove(2);
    expect(await read("dialog")).to.match(/You saw Theirs State DRAFT PAID Remove Keep$/);
  });

  it("collapse when there are many, and the status line leads to them", async () => {
    const { db, server, all, read, click } = await setUp();
    server.intercept = (act, { method }) => (method === "GET" ? act() : refusalOf({})());
    for (const name of "abc") db.customers.create({ name });
    expect([await read("summary"), await read("refusal")]).to.eql(["3 notices Show", ""]);
    await click("Show");
    await until(() => all("[part=sync-refusal]:focus-within").length);
    expect(all("[part=sync-refusal]")).to.have.length(3);
  });

  it("move out of the way of the focused control", async () => {
    const { db, server, all, read } = await setUp();
    server.next.push(refusalOf({}));
    db.invoices.update(1, { title: "x" });
    await read("refusal");
    const [[button], [notices]] = [all("button"), all("[part=sync-notices]")];
    button.focus();
    await until(
      () =>
        notices.offsetHeight &&
        notices.getBoundingClientRect().bottom < button.getBoundingClientRect().top,
    );
  });

  it("offer Discard for an edit that the server keeps failing at", async () => {
    const storage = offline({ key: freshKey(), version: 1, client: freshClient() });
    const { db, server, all, read, click } = await setUp({}, { storage });
    server.intercept = refusalOf({ detail: "The disk is full." }, 500);
    db.invoices.update(1, { title: "x" });
    await until(() => (db.flush(), all("[part=sync-failing]").length));
    await until(
      async () =>
        /The disk is full\. Discard$/.test(await read("failing")) && (await click("Discard"), true),
    );
    expect(db.waiting).to.eql([]);
  });

  it("offer Undo for each of two removals, and say when an undo has left a field alone", async () => {
    const { db, server, read } = await setUp({ name: { lines: ({ price }) => `line ${price}` } });
    for (const id of [1, 2]) db.lines.remove(id);
    expect(await read("undo")).to.equal("Removed “line 10” Undo|Removed “line 20” Undo");
    await db.invoices.update(1, { status: "mine" }).outcome;
    server.change("invoices", 1, { status: "theirs" });
    db.undo();
    expect(await read("skipped")).to.equal(
      "Not undone: someone else has changed the status of “invoice 1”",
    );
  });

  it("show no temporary id, and nor does the entry of a row that fell with its parent", async () => {
    const { db, server, show, read } = await setUp();
    const held = gate();
    server.next.push(() => held.promise.then(refusalOf({})));
    const customer = db.customers.create({}).id;
    const { id } = db.invoices.create({ customer });
    const page = await show(() => db.invoices.get(id).error?.message);
    await held.open();
    expect(`${await read("refusal")} ${page()}`)
      .to.match(/a new item.*taken back/)
      .and.not.to.match(/\d{9}/);
  });

  it("say that a command may have been done", async () => {
    const { db, server, read } = await setUp();
    server.next.push(loseAnswer);
    db.invoices.run(1, "send");
    expect(await read("refusal")).to.match(
      /^Tried to send “invoice 1”, and it may have been saved/,
    );
  });

  it("give way to a count during a long run", async () => {
    const { db, server, read } = await setUp();
    server.next.push(...Array(4).fill((act) => act()), after(gate()));
    for (let count = 0; count < 12; count++) db.customers.create({ name: `${count}` });
    await tick();
    expect(await read("status")).to.equal("4 of 12 saved");
  });
});
