import { expect, fakeClock, faults, tick } from "../support/index.js";
import { fc } from "../support/peers.bundle.js";
import { world } from "../support/server.js";

/** Every way to interleave two series of steps. */
const orders = ([a, ...as], [b, ...bs]) =>
  !a || !b
    ? [[a, ...as, b, ...bs].filter(Boolean)]
    : [
        ...orders(as, [b, ...bs]).map((rest) => [a, ...rest]),
        ...orders([a, ...as], bs).map((rest) => [b, ...rest]),
      ];

const WRITE = ["click", "save", "saved"];
const LOAD = ["ask", "read", "answer"];

/** How each kind of load is set up and asked for. */
const KINDS = {
  "a reload": { ask: ({ list }) => list().invalidate() },
  "a load by another user of the client": { ask: ({ client }) => void client.refetchQueries() },
  "a reload with `refetch: false`": { refetch: false, ask: ({ list }) => list().invalidate() },
  "a first load": { empty: true },
  "an entry that is opened meanwhile": { empty: true, name: "other", everywhere: true },
  "a next page": { paged: true, ask: ({ list }) => void list().more(), after: ["1 ab", "1 abc"] },
};

describe("in every order of a write and", () => {
  for (const [
    title,
    { ask, empty, name, everywhere, after = ["1 ab"], ...options },
  ] of Object.entries(KINDS)) {
    it(`${title}, the write shows exactly once`, async () => {
      for (const order of orders(WRITE, LOAD)) {
        const here = world(options);
        let shown = empty ? () => "…" : await here.show();
        await here.rest();
        let load;
        let clicked = false;
        const steps = {
          click: () => void ((clicked = true), here.add("b", everywhere)),
          save: () => here.writes[0].act(),
          saved: () => here.writes[0].answer(),
          async ask() {
            if (empty) shown = await here.show(name);
            else ask(here);
            await tick();
            load = here.loads.at(-1);
          },
          read: () => load.act(),
          answer: () => load.answer(),
        };
        const check = () =>
          clicked && expect(shown(), order.join()).to.be.oneOf(empty ? [...after, "…"] : after);
        for (const step of order) {
          await steps[step]();
          await tick();
          check();
        }
        await here.rest(check);
        expect(shown(), order.join()).to.equal(after.at(-1));
      }
    });
  }

  it("a push, the write shows exactly once, and the news is there at rest", async () => {
    for (const order of orders(WRITE, ["change and push"])) {
      const here = world({ refetch: false });
      const shown = await here.show();
      await here.rest();
      for (const step of order) {
        if (step === "click") here.add("b");
        else if (step === "save") here.writes[0].act();
        else if (step === "saved") here.writes[0].answer();
        else here.list().receive(structuredClone((here.server.rows.unshift("z"), here.server)));
        await tick();
        if (here.writes.length) expect(shown(), order.join()).to.match(/^1 z?ab$/);
      }
      await here.rest();
      expect(shown(), order.join()).to.equal("1 zab");
    }
  });
});

describe("an entry with a write on its way", () => {
  it("takes an answer after two seconds if it has no data, without an edit that might count twice", async () => {
    const clock = fakeClock();
    const here = world();
    here.add("b");
    const shown = await here.show();
    const loading = here.list().load();
    await here.loads[0].answer();
    await clock.advance(1999);
    expect(shown()).to.equal("…");
    await clock.advance(1);
    expect([shown(), (await loading).likes]).to.eql(["0 a", 0]);
    await here.rest();
    expect([shown(), here.loads.length]).to.eql(["1 ab", 2]);
  });

  it("keeps the edit, and a doubtful answer, out of the cache", async () => {
    const here = world();
    await here.show();
    await here.rest();
    here.add("b");
    here.writes[0].act();
    here.client.refetchQueries();
    await here.loads[1].answer();
    const cached = () => here.client.getQueryData(["list", "main"]);
    expect(cached()).to.eql({ likes: 0, rows: ["a"] });
    await here.writes[0].answer();
    expect(cached()).to.eql({ likes: 1, rows: ["a", "b"] });
  });
});

describe("several writers, with pushes, refusals and lost answers", () => {
  const step = fc.record({
    kind: fc.constantFrom(
      "click",
      "click",
      "other",
      "reload",
      "act",
      "answer",
      "answer",
      "refuse",
      "lose",
    ),
    n: fc.nat(9),
  });

  for (const refetch of [true, false]) {
    it(`leave each own row there once, and the server's data at rest, with refetch ${refetch}`, async () => {
      const property = fc.asyncProperty(
        fc.array(step, { minLength: 8, maxLength: 20 }),
        async (steps) => {
          const here = world({ refetch });
          const shown = await here.show();
          await here.rest();
          const own = [];
          const before = faults.length;
          const check = () => {
            const [likes, rows] = shown().split(" ");
            expect(+likes).to.equal(rows.length - 1);
            expect(new Set(rows).size).to.equal(rows.length);
            own.forEach((row, i) => here.writes[i].failed || expect(rows).to.include(row));
          };
          for (const [index, { kind, n }] of steps.entries()) {
            const row = String.fromCharCode(65 + index);
            const request = here.open()[n % here.open().length];
            if (kind === "click") here.add(own[own.push(row) - 1]);
            else if (kind === "reload") here.list().invalidate();
            else if (kind === "other") {
              here.server.rows.push(row);
              here.server.likes++;
              here.list().receive(structuredClone(here.server));
            } else if (kind === "act" || kind === "answer") request?.[kind]();
            else if (here.writes.includes(request)) {
              if (kind === "lose") request.act();
              Object.assign(request, { failed: true }).fail();
            }
            await tick();
            check();
          }
          await here.rest(check);
          // Without a reload, rows that were saved side by side stay in the order of their clicks.
          const inOrder = ({ likes, rows }) => [likes, refetch ? rows : rows.toSorted()];
          expect(inOrder(here.list().data)).to.eql(inOrder(here.server));
          expect(faults.length - before).to.equal(
            here.writes.filter(({ failed }) => failed).length,
          );
          shown.element.remove();
        },
      );
      await fc.assert(property, { seed: 11, numRuns: 120 });
    });
  }
});
