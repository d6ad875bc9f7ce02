import { syncStatus } from "marea/shoelace";
import { offline } from "marea/sync";
import { until } from "../outbox/support.js";
import { expect, faults, gate, mount, tick } from "../support/index.js";
import { refuse, setUpNotes } from "../sync/support.js";

async function setUpStatus(options, syncOptions) {
  const app = await setUpNotes({ options: syncOptions });
  const element = await mount({ view: () => syncStatus(app.db, options) });
  const all = (selector) => [...element.shadowRoot.querySelectorAll(selector)];
  const textOf = (node) => node.textContent.replace(/\s+/g, " ").trim();
  async function read(part) {
    await tick();
    return all(`[part=sync-${part}]`).map(textOf).join("|");
  }
  async function click(label) {
    all("sl-button")
      .find((button) => textOf(button) === label)
      .dispatchEvent(new Event("click"));
    await app.db.store.settled();
  }
  return { ...app, read, click };
}

describe("syncStatus", () => {
  it("says that all is saved only once it is", async () => {
    const { db, server, read } = await setUpStatus();
    const answer = gate();
    server.next.push(answer.wait);
    db.notes.update(1, { done: true });
    expect(await read("status")).to.equal("Saving 1 change…");
    await answer.open();
    expect(await read("status")).to.equal("All changes saved");
  });

  it("does not say that all is saved while an edit of an older version has no migration", async () => {
    const key = crypto.randomUUID();
    const old = await setUpNotes({ options: { storage: offline({ key, version: 1 }) } });
    old.server.next.push(gate().wait);
    old.db.notes.update(1, { done: true });
    await until(() => old.requests.length);
    old.db.detach();
    const { read } = await setUpStatus({}, { storage: offline({ key, version: 2 }) });
    await until(() => faults.length);
    expect(await read("status")).to.match(/^1 change from another version/);
  });

  it("shows a refusal until Retry has saved the edit", async () => {
    const { db, server, rows, read, click } = await setUpStatus();
    server.next.push(refuse);
    db.notes.update(1, { done: true });
    expect(await read("refusal")).to.match(/^Could not change the done of “note 1”. Not allowed./);
    expect(await read("status")).to.equal("1 change needs your attention");
    await click("Retry");
    expect([await read("refusal"), rows.get(1).done]).to.eql(["", true]);
  });

  it("shows both values of a conflict, and saves the chosen one", async () => {
    const { db, rows, saveAsColleague, read, click } = await setUpStatus();
    saveAsColleague(1, { title: "from them" });
    db.notes.update(1, { title: "from me" });
    expect(await read("dialog")).to.match(/title from me from them/);
    await click("Keep yours");
    expect([await read("dialog"), rows.get(1).title]).to.eql(["", "from me"]);
  });

  it("offers to undo a removal, in the application's words", async () => {
    const options = { name: { notes: ({ id }) => `no. ${id}` }, texts: { undo: "Bring back" } };
    const { db, titles, read, click } = await setUpStatus(options);
    db.notes.remove(2);
    expect(await read("undo")).to.equal("Removed “no. 2” Bring back");
    await click("Bring back");
    expect([await read("undo"), titles()]).to.eql(["", "note 1, note 2"]);
  });
});
