import { use, utils } from "marea";
import { expect, fakeClock, faults, gate, makeStore, tick } from "../support/index.js";
import { through } from "../support/requests.js";

describe("use.retry", () => {
  it("sends only the failed request again, and keeps the marks meanwhile", async () => {
    const clock = fakeClock();
    const calls = [];
    const store = makeStore(
      { a: 0 },
      ({ io, produce, pending }) => ({
        *go() {
          yield io(async () => calls.push("steady"));
          yield io(async () => calls.push("flaky") < 4 && Promise.reject(new Error("No.")));
          return produce((draft) => (draft.a = pending(1)));
        },
      }),
      { all: [use.retry()] },
    );
    const outcome = store.dispatch(["go"]);
    await clock.advance(2999);
    expect([calls, store.validate.a.pending()]).to.eql([["steady", "flaky", "flaky"], true]);
    await clock.advance(1);
    expect([(await outcome).status, calls.length, faults]).to.eql(["done", 4, []]);
  });

  it("fails once, with the last error, when the delays are used up", async () => {
    const clock = fakeClock();
    const { send, requests } = through(use.retry([10]));
    send("a");
    await requests[0].fail("first");
    await clock.advance(10);
    await requests[1].fail("last");
    expect(faults.map((fault) => fault.error)).to.eql(["last"]);
  });

  it("starts an async handler over, without its provisional mutations", async () => {
    const clock = fakeClock();
    const { store, send, requests } = through(use.retry([10]));
    send("a", "stream");
    await tick();
    await requests[0].fail();
    expect(store.validate.log[0].pending()).to.equal(true);
    await clock.advance(10);
    await requests[1].open("b");
    expect(store.model.log).to.eql(["a", "b"]);
  });
});

describe("use.timeout", () => {
  it("fails the action and aborts its signal with a TimeoutError", async () => {
    const clock = fakeClock();
    const { store, send, requests, ends } = through(use.timeout(100));
    send("a");
    await clock.advance(100);
    expect([ends, requests[0].signal.reason.name, store.model.log]).to.eql([
      ["timedout"],
      "TimeoutError",
      [],
    ]);
    expect(faults[0].message).to.equal('Action "go" timed out after 100 ms.');
  });

  for (const name of ["go", "stream"]) {
    it(`inside retry bounds each attempt of "${name}", and ignores a late answer`, async () => {
      const clock = fakeClock();
      const { store, send, requests, ends } = through(use.retry([10, 10]), use.timeout(100));
      send("a", name);
      await clock.advance(110);
      await requests[0].open("late");
      expect(requests.map(({ signal }) => signal.reason?.name)).to.eql(["TimeoutError", undefined]);
      expect([ends, store.model.log]).to.eql([["in flight"], ["a"]]);
      await clock.advance(210);
      expect([ends, requests.length, faults.length]).to.eql([["timedout"], 3, 1]);
    });
  }

  it("outside retry bounds all attempts together", async () => {
    const clock = fakeClock();
    const { send, requests, ends } = through(use.timeout(100), use.retry([60, 60]));
    send("a");
    await requests[0].fail();
    await clock.advance(60);
    await requests[1].fail();
    await clock.advance(40);
    expect([ends, requests.length, clock.timers()]).to.eql([["timedout"], 2, 0]);
  });
});

describe("use.queue", () => {
  it("shows mutations at once, sends in order, and is not blocked by a failure", async () => {
    const { store, send, sent, requests } = through(use.queue());
    [1, 2, 3].forEach((payload) => send(payload));
    send("own lane", "other");
    expect([store.model.log, sent()]).to.eql([
      [1, 2, 3],
      [1, "own lane"],
    ]);
    await requests[0].fail();
    expect([store.model.log, sent()]).to.eql([
      [2, 3],
      [1, "own lane", 2],
    ]);
  });

  it("holds an async handler back whole, and keeps the order when a waiting action is aborted", async () => {
    const { store, send, sent, requests } = through(use.queue((payload) => payload[0]));
    const controller = new AbortController();
    send("a1");
    store.dispatch(["go", "a2"], controller);
    send("a3", "stream");
    send("b1");
    controller.abort();
    await tick();
    expect([store.model.log, sent()]).to.eql([
      ["a1", "b1"],
      ["a1", "b1"],
    ]);
    await requests[0].open();
    expect([store.model.log, sent()]).to.eql([
      ["a1", "b1", "a3"],
      ["a1", "b1", "a3"],
    ]);
  });

  it("never loses or doubles a row through create, rename, refetch and create", async () => {
    const table = [];
    const waiting = [];
    const server = (act) => {
      const answer = gate();
      waiting.push(() => answer.open(structuredClone(act())));
      return answer.promise;
    };
    const store = makeStore(
      { rows: [] },
      ({ io, produce, pending }, self) => {
        const find = (model, id) => model.rows.find((row) => row.id === id);
        return {
          *create(row) {
            yield produce((draft) => draft.rows.push(pending(row)));
            const serial = yield* io(() =>
              server(() => table.push({ ...row, serial: table.length + 1 })),
            );
            return produce((draft) => (find(draft, row.id).serial = serial));
          },
          *rename({ id, title }) {
            yield produce((draft) => (find(draft, id).title = pending(title)));
            yield* io(() => {
              const { serial } = find(self.model, id);
              return server(() => (table[serial - 1].title = title));
            });
          },
          *refetch() {
            const rows = yield* io(() => server(() => table));
            return produce((draft) => (draft.rows = rows));
          },
        };
      },
      { all: [use.queue("rows")] },
    );

    const id = utils.pk();
    store.dispatch(["create", { id, title: "first" }]);
    store.dispatch(["rename", { id, title: "renamed" }]);
    store.dispatch(["refetch"]);
    store.dispatch(["create", { id: utils.pk(), title: "second" }]);
    const screens = new Set();
    store.subscribe(() => screens.add(store.model.rows.map((row) => row.title).join()));
    while (waiting.length) await waiting.shift()();
    expect([...screens]).to.eql(["renamed,second"]);
    expect([store.model.rows, store.running(), faults]).to.eql([table, false, []]);
  });
});
