import { IoError, use, utils } from "marea";
import { isTransient } from "marea/outbox";
import { resource } from "marea/query";
import { afterTest, expect, fakeClock, faults, gate, mount, text } from "../support/index.js";
import { freshClient } from "../support/server.js";
import { records, tab, unplug } from "./support.js";

describe("a stored action", () => {
  it("stays when its handler turns an answer down, and only that effect runs again", async () => {
    const { store, box, bound, request, sent } = tab({
      handlers: ({ produce, send }) => ({
        *add(row) {
          yield produce((draft) => draft.rows.push(row));
          yield* send("upload");
          const status = yield* send("save");
          if (status !== 200) throw new IoError(status);
        },
      }),
    });
    bound.add("a");
    await (await request(0)).open();
    for (const [index, status, state] of [
      [1, 503, "retrying"],
      [2, 401, "paused"],
    ]) {
      await (await request(index)).open(status);
      expect([store.model.rows, box.status]).to.eql([["a"], state]);
      box.flush();
    }
    await (await request(3)).open(200);
    expect([sent(), store.model.rows, faults]).to.eql([
      ["upload", "save", "save", "save"],
      ["a"],
      [],
    ]);
  });

  it("is sent though its recipe throws when it is restored, and fails if that throws at dispatch", async () => {
    const handlers = ({ produce, send }) => ({
      *tick(id) {
        yield produce((draft) => (draft.rows.find((row) => row.id === id).done = true));
        yield* send(id);
      },
    });
    const plug = unplug();
    const first = tab({ handlers, model: { rows: [{ id: 1 }, { id: 2 }] } });
    for (const id of [1, 2, 3]) first.bound.tick(id);
    await first.stored(2);
    first.store.dispose();
    plug();
    const next = tab({ handlers, key: first.key, model: { rows: [{ id: 2 }] } });
    await next.box.ready;
    expect(next.store.model.rows).to.eql([{ id: 2, done: true }]);
    for (const index of [0, 1]) await (await next.request(index)).open();
    expect([next.sent(), faults.map(({ payload }) => payload)]).to.eql([[1, 2], [3]]);
  });

  for (const name of ["debounce", "throttle"]) {
    it(`outlasts its page while it waits in use.${name}`, async () => {
      const plug = unplug();
      const first = tab({ all: [use[name](5000)] });
      for (const row of "abc") first.bound.add(row);
      await first.stored(name === "debounce" ? 1 : 2);
      first.store.dispose();
      plug();
      const next = tab({ key: first.key, all: [use[name](5000)] });
      await next.box.ready;
      expect(next.store.model.rows).to.eql(name === "debounce" ? ["c"] : ["a", "c"]);
    });
  }

  it("shows once after a reload, though the server had it already", async () => {
    const setUp = (key) => {
      const load = gate();
      const notes = resource(() => ({ queryKey: ["notes"], queryFn: load.wait }), {
        client: freshClient(),
      });
      const handlers = ({ send }) => ({
        *add(id) {
          yield notes().produce((draft) => draft.push({ id }));
          yield* send(id);
        },
      });
      return { ...tab({ key, handlers }), notes, load };
    };
    const first = setUp();
    first.bound.add("a");
    await first.request(0);
    first.store.dispose();
    const { notes, load, request } = setUp(first.key);
    const view = await mount({
      view: () =>
        notes()
          .data?.map(({ id }) => id)
          .join(),
    });
    await request(0);
    const clock = fakeClock();
    await load.open([{ id: "a" }]);
    await clock.advance(2500);
    expect(text(view)).to.equal("a");
  });

  it("is sent by flush() while the browser wrongly says that it is offline", async () => {
    unplug();
    const { box, bound, request, stored } = tab();
    bound.add("a");
    await stored(1);
    expect(box.status).to.equal("offline");
    box.flush();
    expect((await request(0)).body).to.equal("a");
  });

  it("is tried again after a 401 that was for the token before the last flush()", async () => {
    const { box, bound, request } = tab();
    bound.add("a");
    await request(0);
    box.flush();
    await (await request(0)).fail(new IoError(401));
    expect((await request(1)).body).to.equal("a");
  });

  it("waits as long as Retry-After says, and five minutes at most", async () => {
    const { bound, request, requests } = tab();
    bound.add("a");
    await request(0);
    const clock = fakeClock();
    for (const [index, asked, waited] of [
      [0, 60, 60],
      [1, 9999, 300],
    ]) {
      const response = new Response("", { status: 429, headers: { "retry-after": asked } });
      await requests[index].fail(await utils.json(response).catch((error) => error));
      await clock.advance(waited * 1000 - 1);
      expect(requests).to.have.length(index + 1);
      await clock.advance(1);
      await request(index + 1);
    }
  });

  it("pauses where `transient` says so", async () => {
    const { box, bound, request } = tab({
      transient: (error) => (error === "signed out" ? "pause" : isTransient(error)),
    });
    bound.add("a");
    await (await request(0)).fail("signed out");
    expect([box.status, box.items.length]).to.eql(["paused", 1]);
  });

  const stubOpen = (stub) => {
    const { open } = IDBFactory.prototype;
    IDBFactory.prototype.open = stub;
    const mend = () => (IDBFactory.prototype.open = open);
    afterTest(mend);
    return mend;
  };

  it("is sent, with one fault, while IndexedDB does not answer", async () => {
    const mend = stubOpen(() =>
      Object.setPrototypeOf(new EventTarget(), IDBOpenDBRequest.prototype),
    );
    const { bound, request } = tab();
    bound.add("a");
    const { open } = await request(0);
    mend();
    await open();
    expect(faults.map(({ message }) => /does not answer/.test(message))).to.eql([true]);
  });

  it("is stored after IndexedDB has once failed to open", async () => {
    const mend = stubOpen(() => {
      throw new DOMException("No.", "UnknownError");
    });
    const { key, bound, request, stored } = tab();
    bound.add("a");
    await (await request(0)).open();
    mend();
    bound.add("b");
    await stored(1);
    expect((await records(key))[0].action).to.eql(["add", "b"]);
  });
});

describe("isTransient", () => {
  it("goes by the status, also that of a cause", () => {
    const statuses = [400, 404, 408, 422, 425, 429, 500, 501, 502, 503, 505];
    const wrapped = (status) => new Error("Failed.", { cause: new IoError(status) });
    expect(statuses.filter((status) => isTransient(wrapped(status)))).to.eql([
      408, 425, 429, 500, 502, 503,
    ]);
  });

  it("tells no network from a module that does not load", async () => {
    const errors = await Promise.all(
      [fetch("http://127.0.0.1:1/"), import(`/no-such-${"module"}.js`)].map((one) =>
        one.catch((error) => error),
      ),
    );
    expect(errors.map(isTransient)).to.eql([true, false]);
  });
});

describe("utils.json", () => {
  const read = (body, status) =>
    utils.json(Promise.resolve(new Response(body, { status }))).catch((error) => error);

  it("gives the body, or nothing for an empty one", async () => {
    expect([await read("[1]", 200), await read(null, 204)]).to.eql([[1], undefined]);
  });

  it("throws the status whatever the body is, with a refusal's data", async () => {
    const [refusal, page, portal] = [
      await read('{"message":"No.","at":"b"}', 422),
      await read("<h1>", 503),
      await read("<h1>", 200),
    ];
    expect([refusal.type, refusal.message, refusal.data.at, page.type, portal.type]).to.eql([
      422,
      "No.",
      "b",
      503,
      502,
    ]);
  });
});
