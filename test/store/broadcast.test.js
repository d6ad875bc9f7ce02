import { Lifecycle, broadcast, html } from "marea";
import {
  afterTest,
  define,
  expect,
  faults,
  gate,
  logged,
  makeStore,
  place,
  tick,
} from "../support/index.js";

let names = 0;

/** A tag whose elements note, by `id`, each time they hear a fresh distributed action. */
function setUp(handlers) {
  const name = `distributed/test-${++names}`;
  const heard = [];
  const tag = define({
    props: { id: {} },
    handlers: (actions, self) => ({
      [name]: (payload) => void heard.push(self.props.id + (payload ?? "")),
      ...handlers?.(actions, name),
    }),
    view: () => html`<slot></slot>`,
  });
  const one = (id) => `<${tag} id="${id}"></${tag}>`;
  return { name, heard, one, take: () => heard.splice(0).sort() };
}

describe("a distributed action", () => {
  it("reaches each mounted element and live store that handles it, the sender included", async () => {
    const { name, heard, one, take } = setUp();
    const sender = place(one("a") + one("b") + one("removed"));
    sender.parentNode.lastChild.remove();
    makeStore({}, () => ({ [name]: () => void heard.push("store") }));
    makeStore({}, () => ({ [name]: () => void heard.push("disposed") })).dispose();
    const stop = broadcast.on(name, (payload) => heard.push(`plain${payload}`));
    await tick();
    await sender.dispatch([name, "!"]);
    expect(take()).to.eql(["a!", "b!", "plain!", "store"]);
    stop();
    await broadcast([name]);
    expect(take()).to.eql(["a", "b", "store"]);
  });

  it("is not stopped by a receiver that throws, waits for all, and gives the first failure", async () => {
    const { name, one, take } = setUp();
    const slow = gate();
    makeStore({}, () => ({
      [name]() {
        throw "first";
      },
    }));
    makeStore({}, () => ({ [name]: async () => slow.promise }));
    afterTest(broadcast.on(name, () => JSON.parse("{")));
    place(one("last"));
    let outcome;
    broadcast([name]).then((result) => (outcome = result));
    await tick();
    expect([take(), outcome, logged.error.length]).to.eql([["last"], undefined, 1]);
    await slow.fail("second");
    expect([outcome.status, outcome.error, faults.length]).to.eql(["failed", "first", 2]);
    await faults[0].retry();
    expect([take(), faults.length]).to.eql([[], 3]);
  });

  it("is done when nobody hears it, and must be named as one", async () => {
    expect((await makeStore({}, () => ({})).dispatch(["distributed/nobody"])).status).to.equal(
      "done",
    );
    expect(() => broadcast(["sign-out"])).to.throw('"sign-out" must start with "distributed/"');
  });

  it("is sent once from a handler that is invoked twice", async () => {
    const { one, take } = setUp(({ io }, name) => ({
      *go() {
        broadcast([name]);
        yield io(async () => {});
      },
    }));
    await place(one("a")).dispatch(["go"]);
    expect(take()).to.eql(["a"]);
  });

  it("that is retained reaches a late element once, after its Mount", async () => {
    const { name, heard, one, take } = setUp(() => ({
      [Lifecycle.Mount]: () => void heard.push("(mount)"),
    }));
    broadcast([name, 1], { retain: true });
    broadcast([name, 2], { retain: true });
    const element = place(one("late"));
    expect(heard.splice(0)).to.eql(["(mount)", "late2"]);
    place("<p></p>").append(element);
    element.remove();
    await tick();
    place(element);
    expect(take()).to.eql(["(mount)"]);
  });
});

describe("<marea-scope>", () => {
  it("lets nothing in or out, across shadow roots, and goes by where an element is now", async () => {
    const { name, one, take } = setUp();
    const scope = place(`<marea-scope>${one("in")}<div></div></marea-scope>${one("out")}`);
    const [inside, outside] = [scope.firstChild, scope.nextSibling];
    scope.lastChild.attachShadow({ mode: "open" }).innerHTML = one("shadow");
    await inside.dispatch([name]);
    expect(take()).to.eql(["in", "shadow"]);
    await broadcast([name]);
    expect(take()).to.eql(["out"]);
    await inside.dispatch([name, "+"], { retain: true });
    take();
    scope.append(outside);
    scope.after(inside);
    expect(take()).to.eql(["out+"]);
    await outside.dispatch([name]);
    expect([take(), getComputedStyle(scope).display]).to.eql([["out", "shadow"], "contents"]);
  });

  it('with only="regulator" lets distributed actions through', async () => {
    const { name, one, take } = setUp();
    place(
      `<marea-scope only="regulator">${one("open")}</marea-scope><marea-scope only="broadcast">${one("shut")}</marea-scope>`,
    );
    await broadcast([name]);
    expect(take()).to.eql(["open"]);
  });

  it("still holds what an element sends as it leaves", async () => {
    const { one, take } = setUp(({ dispatch }, name) => ({
      [Lifecycle.Unmount]: () => void dispatch([name]),
    }));
    place(
      `<marea-scope>${one("leaving")}${one("in")}</marea-scope>${one("out")}`,
    ).firstChild.remove();
    await tick();
    expect(take()).to.eql(["in", "leaving"]);
  });
});
