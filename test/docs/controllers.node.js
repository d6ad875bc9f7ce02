import assert from "node:assert/strict";
import { it } from "node:test";
import { setImmediate as tick } from "node:timers/promises";
import { IoError, create } from "marea";
import { load } from "../support/manual.js";

/** A store for a recipe's controller, and the requests that it makes, to be answered by hand. */
async function recipe(t, name, model) {
  const { controller } = await load(`docs/how-to/${name}.ts`);
  const requests = [];
  t.mock.method(console, "error", () => {});
  t.mock.timers.enable({ apis: ["setTimeout"] });
  t.mock.method(globalThis, "fetch", (url, { method, body, signal }) => {
    return new Promise((resolve) => {
      const send = async (response) => (resolve(response), await tick(), tick());
      const answer = (json, status = 200) => send(Response.json(json, { status }));
      requests.push({ route: `${method} ${url}`, body, signal, send, answer });
    });
  });
  const store = create.store({ model, controller });
  t.after(store.dispose);
  return { store, requests, advance: (ms) => (t.mock.timers.tick(ms), tick()) };
}

it("runs the middleware that the manual shows how to write", async () => {
  const { withSession, on } = await load("docs/how-to/middleware/with-session.ts");
  const [target, log] = [new EventTarget(), []];
  let signIn;
  const ready = new Promise((resolve) => (signIn = resolve));
  const session = withSession(ready, async () => log.push("renew"));
  const controller = create.controller(
    ({ actions }) => ({
      *refresh() {
        yield* actions.io(() => {
          if (log.push("request") === 1) throw new IoError(401);
        });
        return actions.produce((draft) => draft.count++);
      },
    }),
    { use: { refresh: [on(target, "online"), session] } },
  );
  const store = create.store({ model: { count: 0 }, controller });

  target.dispatchEvent(new Event("online"));
  await tick();
  assert.deepEqual([store.running("refresh"), log], [true, []]);
  signIn();
  await store.settled();
  assert.deepEqual([store.model.count, log], [1, ["request", "renew", "request"]]);
  store.dispose();
  target.dispatchEvent(new Event("online"));
  assert.equal(store.running(), false);
});

it("passes the test that the manual shows", async (t) => {
  t.mock.method(console, "error", () => {});
  await assert.doesNotReject(load("docs/how-to/testing/profile.test.ts"));
});

it("search: a keystroke cancels the request before it", async (t) => {
  const { store, requests, advance } = await recipe(t, "search/search", { query: "", hits: [] });
  for (const query of ["a", "ab"]) {
    store.bound.type(query);
    await advance(200);
  }
  await requests[1].answer(["abc"]);
  await requests[0].answer(["axe"]);
  assert.deepEqual(
    [requests[0].signal.aborted, requests[1].route, store.model.hits],
    [true, "GET /search?q=ab", ["abc"]],
  );
});

it("autosave: the last edit is sent after disposal, and again if that fails", async (t) => {
  const { store, requests, advance } = await recipe(t, "autosave/plain-autosave", { text: "" });
  store.bound.type("a");
  store.bound.type("ab");
  store.dispose();
  await advance(500);
  await requests[0].answer({}, 500);
  await advance(1000);
  assert.deepEqual(
    requests.map(({ body }) => JSON.parse(body).text),
    ["ab", "ab"],
  );
});

it("streamed reply: stopping keeps what has arrived", async (t) => {
  const { store, requests } = await recipe(t, "streams/reply", { reply: "old" });
  let stream;
  const outcome = store.bound.ask("Why?");
  await tick();
  await requests[0].send(new Response(new ReadableStream({ start: (one) => (stream = one) })));
  const say = (text) => (stream.enqueue(new TextEncoder().encode(text)), tick());
  await say("Be");
  await say("cause");
  store.bound.stop();
  await say(" late");
  assert.deepEqual([store.model.reply, (await outcome).status], ["Because", "aborted"]);
});
