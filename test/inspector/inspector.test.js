import { html, identify, regulator, tempId, utils } from "marea";
import { inspect } from "marea/inspector";
import { collection } from "marea/query";
import { tab, unplug, until } from "../outbox/support.js";
import {
  afterTest,
  define,
  expect,
  gate,
  itWithGc,
  makeStore,
  playground,
  survivorsOfRemoval,
  tick,
} from "../support/index.js";
import { world } from "../support/server.js";
import { setUpShop } from "../sync/shop.js";

function panel() {
  afterTest(inspect());
  const all = (selector) => [
    ...document.querySelector("marea-inspector").shadowRoot.querySelectorAll(selector),
  ];
  const read = (selector) =>
    all(selector)
      .map((node) => node.textContent.replace(/\s+/g, " ").trim())
      .join("|");
  return {
    all,
    read,
    shows: (selector, wanted) =>
      until(() => wanted.test(read(selector))).catch(() => expect(read(selector)).to.match(wanted)),
    async open(name) {
      await tick();
      all(".tab")
        .find((one) => one.textContent.trim() === name)
        .click();
    },
    async set(name, value) {
      await tick();
      const [control] = all(`[name=${name}]`);
      if (value) Object.assign(control, { value }).dispatchEvent(new Event("change"));
      else control.click();
    },
  };
}

describe("the inspector", () => {
  it("tells an action that waits for an id from one on its way, and shows none of its own", async () => {
    const { shows, read } = panel();
    const answer = gate();
    const store = makeStore({ ids: [] }, ({ produce, io }) => ({
      *add(_, task) {
        const id = tempId(task);
        yield produce((draft) => draft.ids.push(id));
        yield identify(id, yield* io(answer.wait));
      },
      open: () => io(() => {}),
    }));
    store.bound.add();
    store.bound.open(store.model.ids[0]);
    await shows(".status", /^held for an id\|on its way$/);
    await answer.fail();
    await shows(".status", /^taken back\|failed$/);
    expect(read(".trace b")).to.equal("open|add");
  });

  it("marks a store's pending places among 10,000 rows, shows its line, and shows data as text", async () => {
    const { shows, open, all } = panel();
    const { slow, now, pending } = playground({
      rows: Array.from({ length: 10_000 }, (_, id) => ({ id })),
    });
    regulator.policy.disallow.matching("choose");
    slow((draft) => (draft.rows[5000].title = pending("<img src=x>")));
    now((draft) => (draft.n = 1));
    await open("Stores");
    await shows("li:has(> mark)", /^title "<img src=x>" pending$/);
    await shows(".line li", /^slow in flight\|now done$/);
    expect([all("img").length, all(".tree li").length < 50]).to.eql([0, true]);
  });

  it("says why an answer was set aside, and shows collections and outboxes", async () => {
    const { shows, open } = panel();
    const here = world();
    const rows = collection().in(here.list, { path: "rows" });
    await here.show();
    await here.rest();
    here.add("b");
    here.list().receive({ likes: 9, rows: [] });
    rows.receive({ id: 1 });
    unplug();
    tab({ key: "watched" }).bound.add("typed");
    await open("Data");
    await shows(
      ".body",
      /set aside: it overlapped a write.*Collection \d+ ?rows: 1.*Outbox "watched": offline.*"typed"/,
    );
  });

  it("fails the next effect, cuts the network, and puts all back when it is removed", async () => {
    const { set } = panel();
    const store = makeStore({}, ({ io }) => ({ go: () => io(() => "ran") }));
    await set("failure", "503");
    expect([(await store.bound.go()).error.type, (await store.bound.go()).value]).to.eql([
      503,
      "ran",
    ]);
    await set("isOffline");
    expect([navigator.onLine, (await store.bound.go()).error.name]).to.eql([false, "NetworkError"]);
    await set("holds");
    const held = store.bound.go();
    inspect()();
    expect([
      (await held).value,
      Object.hasOwn(navigator, "onLine"),
      document.querySelector("marea-inspector"),
    ]).to.eql(["ran", false, null]);
  });

  const rowsOf = (count) => Array.from({ length: count }, (_, id) => ({ id }));
  const CHANGES = {
    "a reversed list": [({ rows }) => rows.reverse(), /^rows: reordered to \[\{ id: 19 \}/],
    "a shift and a push": [
      ({ rows }) => rows.push({ id: rows.shift().id + 50 }),
      /^rows: removed \{ id: 0 \}\|rows: added \{ id: 50 \}\|/,
    ],
    "more changes than it lists": [
      ({ rows }) => rows.forEach((row) => (row.done = true)),
      /rows\[11\].done: undefined → true\|and 8 more\|/,
    ],
  };
  for (const [title, [recipe, expected]] of Object.entries(CHANGES)) {
    it(`tells the truth about ${title}`, async () => {
      const { shows, all } = panel();
      playground({ rows: rowsOf(20) }).now(recipe);
      await shows(".status", /^done$/);
      all(".trace")[0].click();
      await shows("dd", expected);
    });
  }

  it("shows a finished creation with its real id", async () => {
    const { shows, all, read } = panel();
    const store = makeStore({ rows: [] }, ({ produce, io }) => ({
      *add(_, task) {
        const id = tempId(task, Number);
        yield produce((draft) => draft.rows.push({ id }));
        return identify(id, yield* io(async () => 7));
      },
    }));
    store.bound.add();
    await shows(".status", /^done$/);
    all(".trace")[0].click();
    await shows("dd", /^rows: added \{ id: 7 \}\|/);
    expect(read("dd")).not.to.match(/\d{16}/);
  });

  it("keeps the last 1,000 actions", async () => {
    const { shows } = panel();
    const { now } = playground({ n: 0 });
    for (let i = 0; i < 1500; i++) now((draft) => draft.n++);
    await shows(".pane > button", /^Show older \(950\)$/);
  });

  itWithGc("holds on to no removed element", async () => {
    const { open } = panel();
    await open("Stores");
    const tag = define({ handlers: () => ({ "lifecycle/node"() {} }), view: () => html`<p></p>` });
    expect(await survivorsOfRemoval(tag)).to.equal(0);
  });
});

describe("the inspector, with tables and plain requests", () => {
  it("names an entry by its table and its query", async () => {
    const { open, shows } = panel();
    await setUpShop();
    await open("Data");
    await shows("section", /invoices\.list.{0,8}order/);
  });

  it("fails a handler's GET when loads fail, and lets its other effects be", async () => {
    const { set } = panel();
    const store = makeStore({}, ({ io }) => ({
      load: () => io(() => utils.json(fetch("/package.json"))),
      wait: () => io(() => utils.sleep(1)),
    }));
    await set("failsLoads");
    expect([(await store.bound.load()).error.type, (await store.bound.wait()).status]).to.eql([
      503,
      "done",
    ]);
  });
});
