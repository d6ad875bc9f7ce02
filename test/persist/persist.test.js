import { IoError, Maybe } from "marea";
import { persist } from "marea/persist";
import {
  afterTest,
  define,
  drive,
  expect,
  fakeClock,
  faults,
  generic,
  itWithGc,
  mount,
  place,
  playground,
  survivors,
  tick,
} from "../support/index.js";

function memory(text = null) {
  const storage = {
    text,
    writes: 0,
    getItem: () => storage.text,
    setItem: (_, next) => ((storage.text = next), storage.writes++),
  };
  return storage;
}

function open(storage, model = { n: 0 }, options) {
  const run = playground(model);
  const detach = persist(run.store, { key: "cart", version: 2, storage, ...options });
  afterTest(detach);
  return { ...run, detach };
}

function stored(model, version = 2) {
  const storage = memory();
  const { now, detach } = open(storage, {}, { version });
  now((draft) => Object.assign(draft, model));
  detach();
  return storage;
}

const everything = () => ({
  date: new Date("2026-01-02T03:04:05.006Z"),
  map: new Map([[1, { tags: new Set(["a"]) }]]),
  maybes: [
    Maybe.Present(new Date(0)),
    Maybe.Present(undefined),
    Maybe.Absent(),
    Maybe.Fault("gone"),
  ],
  nothing: undefined,
  big: 2n ** 70n,
  numbers: [NaN, -0, Infinity],
  text: "</script> é 🌊",
  odd: JSON.parse('{"__proto__":{"polluted":true},"constructor":1}'),
});

describe("persist", () => {
  it("brings back every kind of value as it went in, and pollutes nothing", () => {
    const { store } = open(stored({ ...everything(), failed: Maybe.Fault(new IoError(0, "No.")) }));
    expect(store.model).to.deep.include(everything());
    expect(store.model.maybes[0].map((date) => +date).otherwise()).to.equal(0);
    expect(store.model.failed.error)
      .to.be.instanceOf(IoError)
      .and.include({ type: 0, message: "No." });
    expect([{}.polluted, store.model.odd.polluted, faults]).to.eql([undefined, undefined, []]);
  });

  it("takes no prototype and no errors from the top of a stored state", () => {
    const state = '[["Entries",1],[2,5],[3,4],"__proto__",{"polluted":8},[6,7],"errors",[8],true]';
    const { store } = open(memory(`{"marea":1,"version":2,"state":${state}}`));
    expect([{}.polluted, store.model.polluted, store.model.errors]).to.eql([
      undefined,
      undefined,
      [],
    ]);
  });

  it("opens format 1 whole, and still writes it", async () => {
    const text = (await (await fetch("/test/persist/format-1.txt")).text()).trim();
    expect(open(memory(text), {}).store.model).to.eql({ ...everything(), errors: [] });
    expect(stored(everything()).text).to.equal(text);
  });

  it("loads before an element's first render, and keeps the defaults of new keys", async () => {
    const renders = [];
    const storage = stored({ n: 5 });
    await mount({
      model: { n: 0, gained: "default" },
      handlers: (_, self) => (
        afterTest(persist(self.store, { key: "cart", version: 2, storage })),
        {}
      ),
      view: (self) => void renders.push([self.model.n, self.model.gained]),
    });
    expect(renders).to.eql([[5, "default"]]);
  });

  it("stores confirmed, picked state only, in one write within 250 ms", async () => {
    const clock = fakeClock();
    const storage = memory();
    const { now, slow, pending } = open(storage, { n: 0, secret: "" }, { pick: ["n"] });
    await slow().fail();
    slow((draft) => (draft.n = pending(100)));
    for (let i = 0; i < 5; i++) {
      now((draft) => (draft.n++, (draft.secret = "x")));
      await clock.advance(i < 4 ? 40 : 90);
    }
    expect([storage.writes, open(storage, {}).store.model]).to.eql([1, { n: 5, errors: [] }]);
  });

  for (const [when, act] of [
    ["the page is hidden", () => document.dispatchEvent(new Event("visibilitychange"))],
    ["the page is left", () => dispatchEvent(new Event("pagehide"))],
    ["the store is disposed", ({ store }) => store.dispose()],
    ["it is detached", ({ detach }) => detach()],
  ]) {
    it(`writes at once when ${when}`, () => {
      fakeClock();
      const storage = memory();
      const run = open(storage);
      run.now((draft) => draft.n++);
      act(run);
      expect(open(storage).store.model.n).to.equal(1);
    });
  }

  it("follows another window, which follows it back", async () => {
    const key = crypto.randomUUID();
    afterTest(() => localStorage.removeItem(key));
    const { store, now, slow } = open(undefined, { n: 0, mine: 0, saving: 0 }, { key });
    const other = place("<iframe></iframe>").contentWindow;
    const heard = (target) => new Promise((resolve) => target.addEventListener("storage", resolve));
    slow((draft) => draft.saving++);
    now((draft) => draft.mine++);
    const [here, there] = [heard(window), heard(other)];
    other.localStorage.setItem(key, stored({ n: 7, mine: 0, saving: 0 }).text);
    await here;
    expect(store.model).to.include({ n: 7, mine: 1, saving: 1 });
    expect(open(memory((await there).newValue)).store.model).to.include({
      n: 7,
      mine: 1,
      saving: 0,
    });
  });

  it("migrates an older version", () => {
    const migrate = (old, version) => ({ n: old.count + version });
    expect(open(stored({ count: 4 }, 1), { n: 0 }, { migrate }).store.model).to.eql({
      n: 5,
      errors: [],
    });
  });

  for (const [cause, storage, options] of [
    ["corrupt", () => memory('{"marea":1,"vers')],
    ["corrupt", () => memory("")],
    ["corrupt", () => memory('{"marea":1,"version":2,"state":[["Unknown",0]]}')],
    ["not written by Marea", () => memory('{"n":1}')],
    ["newer version of Marea", () => memory('{"marea":2}')],
    ["newer version 3", () => stored({ n: 1 }, 3)],
    ["no migrate function", () => stored({ n: 1 }, 1)],
    [
      "migrate threw: Bad.",
      () => stored({ n: 1 }, 1),
      {
        migrate() {
          throw new Error("Bad.");
        },
      },
    ],
    ["did not return an object", () => stored({ n: 1 }, 1), { migrate: async (old) => old }],
  ]) {
    it(`says once that "${cause}", runs on, and never overwrites the text`, async () => {
      const clock = fakeClock();
      const kept = storage();
      const { text } = kept;
      const { store, now } = open(kept, { n: 0 }, options);
      now((draft) => draft.n++);
      await clock.advance(1000);
      store.reset({ n: 9 });
      store.dispose();
      expect([store.model.n, kept.text, faults.length]).to.eql([9, text, 1]);
      expect(faults[0].message).to.include('"cart"').and.include(cause);
    });
  }

  it("does not overwrite what a newer version stores while it runs", () => {
    const storage = memory();
    const { now, detach } = open(storage);
    now((draft) => draft.n++);
    const newer = (storage.text = stored({ n: 5 }, 3).text);
    detach();
    expect([storage.text, faults.length]).to.eql([newer, 1]);
  });

  for (const [name, method] of [
    ["QuotaExceededError", "setItem"],
    ["SecurityError", "getItem"],
  ]) {
    it(`reports a ${name} once, not for each change`, async () => {
      const clock = fakeClock();
      const { store, now } = open({
        ...memory(),
        [method]() {
          throw new DOMException("No.", name);
        },
      });
      for (let i = 0; i < 3; i++) {
        now((draft) => draft.n++);
        await clock.advance(1000);
      }
      expect([store.model.n, faults.length]).to.eql([3, 1]);
      expect(faults[0].message).to.include('"cart"').and.include(name);
    });
  }

  it("names a value that cannot be stored, and keeps what was stored before", () => {
    const storage = stored({ n: 1 });
    const { text } = storage;
    const { now, detach } = open(storage);
    now((draft) => (draft.upload = { file: new File([], "a") }));
    detach();
    expect([storage.text, faults[0].message.includes("model.upload.file")]).to.eql([text, true]);
  });

  itWithGc("lets a removed element be collected, after storing its last change", async () => {
    const clock = fakeClock();
    const storage = memory();
    const tag = define({
      model: { n: 0 },
      handlers: (actions, self) => (
        persist(self.store, { key: "cart", version: 2, storage }),
        generic(actions)
      ),
    });
    const reference = new WeakRef(place(`<${tag}></${tag}>`));
    drive(reference.deref()).now((draft) => draft.n++);
    await tick();
    reference.deref().remove();
    await clock.advance(250);
    expect([await survivors([reference]), storage.writes]).to.eql([0, 1]);
  });
});

describe("two tabs under one key", () => {
  const hear = () => dispatchEvent(new StorageEvent("storage", { key: "cart" }));

  it("keep each other's keys where one picks fewer", async () => {
    const clock = fakeClock();
    const storage = memory();
    const [wide, narrow] = [
      open(storage, { a: 0, b: 0 }),
      open(storage, { a: 0, b: 0 }, { pick: ["a"] }),
    ];
    for (const [tab, key] of [
      [wide, "b"],
      [narrow, "a"],
    ]) {
      tab.now((draft) => draft[key]++);
      await clock.advance(200);
      hear();
    }
    for (const { store } of [wide, open(storage, {})])
      expect(store.model).to.include({ a: 1, b: 1 });
  });

  it("agree when one goes back to its old value around the other's write", async () => {
    const clock = fakeClock();
    const storage = memory();
    const [one, other] = [open(storage), open(storage)];
    one.now((draft) => (draft.n = 2));
    other.now((draft) => (draft.n = 1));
    other.detach();
    hear();
    one.now((draft) => (draft.n = 0));
    await clock.advance(200);
    expect([one.store.model.n, open(storage, {}).store.model.n]).to.eql([0, 0]);
  });
});
