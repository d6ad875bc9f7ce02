import { create } from "marea";
import { offline } from "marea/sync";
import { until } from "../outbox/support.js";
import {
  expect,
  faults,
  gate,
  itInDevelopment,
  makeStore,
  tick,
  warnings,
} from "../support/index.js";
import { refuse, setUpNotes } from "./support.js";

describe("an edit in a handler", () => {
  it("is made once by a handler that is invoked twice", async () => {
    const { db, requests } = await setUpNotes();
    const store = makeStore({}, ({ io }) => ({
      *add() {
        db.notes.create({ title: "once" });
        yield io(async () => {});
      },
    }));
    await store.bound.add();
    await db.store.settled();
    expect(requests).to.have.length(1);
  });

  it("is not mistaken for an edit that the handler's second invocation leaves out", async () => {
    const { db, list, rows } = await setUpNotes();
    const store = makeStore({}, ({ io }) => ({
      *finishAll() {
        for (const { id, done } of list().data) if (!done) db.notes.update(id, { done: true });
        const title = yield io(async () => "finished");
        if (title) db.notes.update(1, { title });
      },
    }));
    await store.bound.finishAll();
    await db.store.settled();
    expect(rows.get(1)).to.include({ title: "finished", done: true });
  });

  itInDevelopment("warns if the second invocation passes it other fields", async () => {
    const { db } = await setUpNotes();
    const store = makeStore({}, ({ io }) => ({
      *rename() {
        db.notes.update(1, { title: yield io(async () => "late") });
      },
    }));
    await store.bound.rename();
    expect(warnings("edit-changed")[0]).to.match(/"rename".*notes.update/);
  });

  it("is not made again when a temporary id that the handler has read turns real", async () => {
    const { db, list, rows } = await setUpNotes();
    db.notes.create({ title: "new" });
    const store = makeStore({}, ({ io }) => ({
      *copyAll() {
        for (const { title } of list().data) db.notes.create({ title: `copy of ${title}` });
        yield* io(async () => {});
        db.notes.create({ title: "last" });
      },
    }));
    await store.bound.copyAll();
    await db.store.settled();
    const copies = ["copy of note 1", "copy of note 2", "copy of new"];
    expect([...rows.values()].slice(2).map(({ title }) => title)).to.eql([
      "new",
      ...copies,
      "last",
    ]);
  });

  it("is not made again after a reload, when the handler is one of the db's own", async () => {
    const key = crypto.randomUUID();
    const upload = gate();
    let app;
    async function openPage(send) {
      const controller = create.controller(({ actions: { io } }) => ({
        *attach() {
          app.db.notes.create({ title: "attachment" });
          yield* io(send);
        },
      }));
      app = await setUpNotes({ options: { controller, storage: offline({ key, version: 1 }) } });
      await app.db.ready;
    }
    await openPage(upload.wait);
    app.db.dispatch(["attach"]);
    await until(() => app.db.waiting[0]?.isSent);
    app.db.detach();
    await openPage(async () => {});
    await until(() => app.requests.length && app.db.status === "idle");
    expect(app.requests).to.eql(['create {"title":"attachment"}']);
  });
});

describe("the id of a row that a handler creates", () => {
  async function setUpStore() {
    const app = await setUpNotes();
    const slow = gate();
    const createNote = () => app.db.notes.create({ title: "new" });
    const store = makeStore({ openId: null, count: 0 }, ({ io, produce }) => {
      const open = (id) => produce((draft) => (draft.openId = id));
      return {
        *count() {
          yield produce((draft) => draft.count++);
          yield* io(slow.wait);
        },
        openAtOnce: () => open(createNote().id),
        *openAndWait() {
          yield open(createNote().id);
          yield* io(slow.wait);
        },
        *openWhenSaved() {
          const { id, outcome } = createNote();
          const { status } = yield* io(() => outcome);
          yield open(status === "done" ? id : "refused");
        },
      };
    });
    return { ...app, store, slow };
  }

  for (const [action, when] of [
    ["openAtOnce", "has finished"],
    ["openAndWait", "is still in flight"],
    ["openWhenSaved", "stores it only after the answer"],
  ]) {
    it(`turns real in the model of a handler that ${when}`, async () => {
      const { db, store, requests } = await setUpStore();
      store.bound[action]();
      await db.store.settled();
      await tick();
      expect([store.model.openId, requests.length]).to.eql([3, 1]);
    });
  }

  it("stays real when an earlier action fails, and the handler's recipe is replayed", async () => {
    const { db, store, slow } = await setUpStore();
    store.bound.count();
    store.bound.openAtOnce();
    await db.store.settled();
    await slow.fail();
    expect([store.model.openId, store.model.count, faults.length]).to.eql([3, 0, 1]);
  });

  it("does not take the handler back when the creation is refused", async () => {
    const { server, store } = await setUpStore();
    server.next.push(refuse);
    await store.bound.openWhenSaved();
    expect([store.model.openId, faults.length]).to.eql(["refused", 1]);
  });
});
