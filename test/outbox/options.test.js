import { IoError, Reason, identify, tempId } from "marea";
import { expect, faults } from "../support/index.js";
import { records, tab, table, unplug, until } from "./support.js";

const handlers = ({ produce, pending, send, emit }) => ({
  *add(title, task) {
    const id = tempId(task, Number);
    yield produce((draft) => draft.rows.push(pending({ id, title })));
    yield identify(id, yield* send(`add ${title}`));
    emit("added");
  },
  *rename({ id, title }) {
    yield produce((draft) => (draft.rows.find((row) => row.id === id).title = pending(title)));
    yield* send(`rename ${id} ${title}`);
  },
});

describe("the options of an outbox", () => {
  it("`lane` lets one that is stuck hold back only its own", async () => {
    const { bound, request, sent } = tab({ lane: ([, row]) => row[0] });
    for (const row of ["a1", "a2", "b1", "b2"]) bound.add(row);
    await (await request(0)).fail(new IoError(503));
    await (await request(1)).open();
    await request(2);
    expect(sent()).to.eql(["a1", "b1", "b2"]);
  });

  it("`lane` still has an action wait for the creation that it depends on", async () => {
    const { store, bound, request, sent, stored } = tab({ handlers, lane: ([name]) => name });
    bound.add("a");
    bound.rename({ id: store.model.rows[0].id, title: "b" });
    await stored(2);
    await (await request(0)).open(7);
    await request(1);
    expect(sent()).to.eql(["add a", "rename 7 b"]);
  });

  it("`merge` makes one request of 200, and spares one that has been sent", async () => {
    const { box, bound, request, sent } = tab({ merge: () => "note" });
    bound.add("sent");
    await request(0);
    const outcomes = Array.from({ length: 200 }, (_, i) => bound.add(i));
    expect([(await outcomes[0]).reason, box.items.length]).to.eql([Reason.Supplanted, 2]);
    for (const index of [0, 1]) await (await request(index)).open();
    expect(sent()).to.eql(["sent", 199]);
  });

  it("`refused` keeps a creation and what fell with it through a reload, to retry or discard", async () => {
    const first = tab({ handlers, refused: "keep" });
    for (const title of "ab") first.bound.add(title);
    first.bound.rename({ id: first.store.model.rows[0].id, title: "c" });
    for (const index of [0, 1]) await (await first.request(index)).fail(new IoError(422, "No."));
    await until(
      async () => (await records(first.key)).filter(({ refused }) => refused).length === 3,
    );
    first.store.dispose();

    const { store, box, request, sent, stored } = tab({
      handlers,
      refused: "keep",
      key: first.key,
    });
    await box.ready;
    expect(box.refused.map(({ action, type, message }) => [action[1], type, message])).to.eql([
      ["a", 422, "No."],
      ["b", 422, "No."],
    ]);
    box.refused[1].discard();
    box.refused[0].retry();
    for (const index of [0, 1]) await (await request(index)).open(7);
    await stored(0);
    expect([sent(), store.model.rows, box.refused]).to.eql([
      ["add a", "rename 7 c"],
      [{ id: 7, title: "c" }],
      [],
    ]);
  });

  it("`share` shows a row of another outbox, which both then know by its id", async () => {
    const plug = unplug();
    const a = tab({ handlers, share: true });
    const b = tab({ handlers, share: true, key: a.key });
    const emitted = [];
    for (const [name, { store }] of Object.entries({ a, b }))
      store.observe(({ type }) => type === "emit" && emitted.push(name));
    a.bound.add("a");
    await until(() => b.box.items.length);
    b.bound.rename({ id: b.store.model.rows[0].id, title: "b" });
    await until(() => a.box.items.length === 2);
    plug();
    await (await a.request(0)).open(7);
    await (await b.request(0)).open();
    await until(() => !a.box.items.length && !b.box.items.length);
    expect([a.sent(), b.sent(), emitted, faults]).to.eql([["add a"], ["rename 7 b"], ["a"], []]);
    for (const { store } of [a, b]) expect(store.model.rows).to.eql([{ id: 7, title: "b" }]);
  });
});

describe("format 2", () => {
  const fixture = async () => (await fetch(new URL("format-2.json", import.meta.url))).json();

  it("opens whole", async () => {
    const { key, store, stored } = tab();
    await stored(0);
    store.dispose();
    for (const record of await fixture())
      await table((database) => database.put("actions", { ...record, key }));
    const { box, request, sent } = tab({ key, handlers, refused: "keep" });
    await (await request(0)).open(7);
    await request(1);
    expect([sent(), box.refused.map(({ message }) => message)]).to.eql([
      ["add Rope", "rename 7 Chain"],
      ["Too long."],
    ]);
  });

  it("is written with the fields of the fixture", async () => {
    unplug();
    const { key, store, bound, stored } = tab({ handlers });
    bound.add("Rope");
    bound.rename({ id: store.model.rows[0].id, title: "Chain" });
    await stored(2);
    const shape = (record) => [record.format, Object.keys(record).sort()];
    const written = (await records(key)).sort((a, b) => a.order - b.order);
    expect(written.map(shape)).to.eql((await fixture()).slice(0, 2).map(shape));
  });
});
