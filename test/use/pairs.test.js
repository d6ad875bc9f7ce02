import { use } from "marea";
import { expect, fakeClock, faults, tick } from "../support/index.js";
import { through } from "../support/requests.js";

const MAKERS = {
  supplant: () => use.supplant(),
  drop: () => use.drop(),
  queue: () => use.queue(),
  debounce: () => use.debounce(10),
  throttle: () => use.throttle(10),
  retry: () => use.retry([10]),
  timeout: () => use.timeout(50),
};
const chain = (names) => through(...names.map((name) => MAKERS[name]()));

describe("two middleware together", () => {
  // "a" and "b" are dispatched at 0 ms and "c" at 20 ms. The server never answers.
  for (const [names, sent, ends] of [
    ["debounce supplant", "b c", "supplanted, supplanted, in flight"],
    ["supplant debounce", "b c", "supplanted, supplanted, in flight"],
    ["debounce drop", "b", "supplanted, in flight, dropped"],
    ["drop debounce", "a", "in flight, dropped, dropped"],
    ["throttle supplant", "a b c", "supplanted, supplanted, in flight"],
    ["supplant throttle", "a b c", "supplanted, supplanted, in flight"],
    ["debounce queue", "b", "supplanted, in flight, in flight"],
    ["queue debounce", "b", "supplanted, in flight, in flight"],
    ["queue timeout", "a b", "timedout, in flight, in flight"],
    // "b" has its turn for an instant before its own time is up.
    ["timeout queue", "a b c", "timedout, timedout, timedout"],
    ["drop timeout", "a", "timedout, dropped, dropped"],
    ["timeout drop", "a", "timedout, dropped, dropped"],
    ["retry timeout", "a b c a b", "in flight, in flight, in flight"],
    ["timeout retry", "a b c", "timedout, timedout, timedout"],
  ]) {
    it(`${names} send ${sent} and end: ${ends}`, async () => {
      const clock = fakeClock();
      const run = chain(names.split(" "));
      run.send("a");
      run.send("b");
      await clock.advance(20);
      run.send("c");
      await clock.advance(55);
      expect([run.sent().join(" "), run.ends.join(", ")]).to.eql([sent, ends]);
    });
  }

  for (const names of [
    ["retry", "supplant"],
    ["supplant", "retry"],
    ["retry", "queue"],
    ["queue", "retry"],
  ]) {
    it(`${names.join(" ")} keep a retry ahead of the next dispatch, or give it up`, async () => {
      const clock = fakeClock();
      const { send, sent, requests } = chain(names);
      send("a");
      await requests[0].fail();
      send("b");
      await clock.advance(10);
      expect(sent()).to.eql(names.includes("queue") ? ["a", "a"] : ["a", "b"]);
    });
  }

  for (const outer of Object.keys(MAKERS)) {
    it(`${outer} around any other settles every dispatch and leaves no timer when disposed`, async () => {
      const clock = fakeClock();
      for (const inner of Object.keys(MAKERS)) {
        for (const wait of [0, 15, 25]) {
          const { store, send, requests, ends } = chain([outer, inner]);
          ["go", "go", "stream", "stream"].forEach((name) => send(name, name));
          await clock.advance(wait);
          await requests[0]?.fail();
          send("last");
          faults.length = 0;
          store.dispose();
          await tick();
          const state = [
            ends.includes("in flight"),
            clock.timers(),
            store.running(),
            store.model.log,
            faults,
          ];
          expect(state, `${inner} after ${wait}`).to.eql([false, 0, false, [], []]);
        }
      }
    });
  }
});
