import { dehydrate, hydrate } from "@tanstack/query-core";
import { resource } from "marea/query";
import { expect, fakeClock, gate, makeStore, mount, text, tick } from "../support/index.js";
import { fc } from "../support/peers.bundle.js";
import { freshClient } from "../support/server.js";

const OPTIONS = [{}, { enabled: false }, { staleTime: Infinity }, { refetchInterval: 1500 }];
const KINDS =
  "click click view leave wait hydrate clear reload act act answer answer refuse lose".split(" ");

/** Each click counts and appends, and neither can be done twice unnoticed. */
async function run(clock, refetch, steps) {
  const server = { likes: 0, rows: [] };
  const [client, views] = [freshClient(), []];
  let requests = [];
  const request = (work, signal) => {
    const one = {
      ...gate(),
      signal,
      isWrite: !signal,
      act: () => (one.result ??= structuredClone(work())),
    };
    requests.push(one);
    return one.promise;
  };
  const open = () =>
    (requests = requests.filter(({ signal, ended }) => !ended && !signal?.aborted));
  const answer = (one) => ((one.ended = true), one.open(one.act()));
  const list = resource(
    (n = 0) => ({
      queryKey: ["list"],
      queryFn: ({ signal }) => request(() => server, signal),
      ...OPTIONS[n],
    }),
    { client, refetch },
  );
  const store = makeStore({}, ({ io }) => ({
    *add(row) {
      yield list().produce((draft) => (draft.likes++, draft.rows.push(row)));
      yield* io(() => request(() => (server.likes++, server.rows.push(row))));
    },
  }));
  const check = (data) => {
    if (data)
      expect([data.likes, new Set(data.rows).size]).to.eql([data.rows.length, data.rows.length]);
    return data?.rows.toSorted().join() ?? "…";
  };
  const frames = [];
  const show = async (n) =>
    views.push(await mount({ view: () => check(frames[frames.push(list(n).data) - 1]) }));

  for (const [index, { kind, n }] of steps.entries()) {
    const one = open()[n % open().length];
    if (kind === "click") store.dispatch(["add", index]);
    else if (kind === "view") await show(n % OPTIONS.length);
    else if (kind === "leave") views.shift()?.remove();
    else if (kind === "wait") await clock.advance(2100);
    else if (kind === "clear") client.clear();
    else if (kind === "reload") list().invalidate();
    else if (kind === "act") one?.act();
    else if (kind === "answer") await (one && answer(one));
    else if (kind === "hydrate") {
      const other = freshClient();
      other.setQueryData(["list"], structuredClone(server), { updatedAt: Date.now() + 1 });
      hydrate(client, dehydrate(other));
    } else if (one?.isWrite) {
      if (kind === "lose") one.act();
      Object.assign(one, { ended: true }).fail();
    }
    await tick();
    check(list().data);
  }

  await show(0);
  while (open().length) await answer(open()[0]);
  frames.forEach(check);
  expect(text(views.at(-1))).to.equal(check(server));
  for (const view of views) view.remove();
  await tick();
  client.clear();
}

describe("slow writes, first loads, hydrate(), clear() and views with other options", () => {
  const steps = fc.array(fc.record({ kind: fc.constantFrom(...KINDS), n: fc.nat(11) }), {
    minLength: 6,
    maxLength: 20,
  });
  for (const refetch of [true, false]) {
    it(`count no edit twice, and end as the server is, with refetch ${refetch}`, async () => {
      const clock = fakeClock();
      await fc.assert(
        fc.asyncProperty(steps, (list) => run(clock, refetch, list)),
        { seed: 3, numRuns: 150 },
      );
    });
  }
});
