import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { it } from "node:test";
import { setImmediate as turn } from "node:timers/promises";
import { render } from "@lit-labs/ssr";
import { collectResult } from "@lit-labs/ssr/lib/render-result.js";
import { create, html, nothing } from "marea";
import { client, resource } from "marea/query";
import { renderWithData } from "marea/ssr";

/** Each request brings its own way to load. */
const loaders = new AsyncLocalStorage();
const thing = resource((name) => ({
  queryKey: ["thing", name],
  queryFn: ({ signal }) => loaders.getStore()(name, signal),
}));

create.element("x-thing", {
  model: {},
  props: { name: { type: String } },
  view({ props }) {
    const { data } = thing(props.name);
    return html`<p>${data?.text ?? "skeleton"}</p>
      ${data?.child ? html`<x-thing name=${data.child}></x-thing>` : nothing}`;
  },
});

const things = (...names) => html`${names.map((name) => html`<x-thing name=${name}></x-thing>`)}`;
const renderWith = (load, template, options) =>
  loaders.run(load, () => renderWithData(template, options));
const lines = (markup) =>
  [...markup.replace(/<!--.*?-->/g, "").matchAll(/<p>(.*?)<\/p>/g)].map(([, text]) => text);
const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === "Timeout").length;

it("gives each of 200 concurrent requests its own user's data, and keeps nothing of them", async () => {
  const held = [];
  async function serveAll() {
    const users = Array.from({ length: 200 }, (_, i) => `user-${i}.`);
    const load = (user, i) => async (name) => {
      for (let turns = (i * 7) % 11; turns--;) await turn();
      const data = {
        text: `${name} of ${user}`,
        child: name === "me" && "inbox",
        bulk: Array(2000).fill(i),
      };
      held.push(new WeakRef(data));
      return data;
    };
    const pages = await Promise.all(
      users.map((user, i) => renderWith(load(user, i), things("me"))),
    );
    pages.forEach((markup, i) => {
      assert.deepEqual(lines(markup), [`me of ${users[i]}`, `inbox of ${users[i]}`]);
      assert.deepEqual([...new Set(markup.match(/user-\d+\./g))], [users[i]]);
    });
  }
  const heap = async () => {
    for (let round = 0; round < 3; round++) await turn().then(() => globalThis.gc());
    return process.memoryUsage().heapUsed;
  };

  const timersBefore = timers();
  // The first round compiles code, which stays.
  await serveAll();
  const before = await heap();
  await serveAll();
  const grown = (await heap()) - before;
  // One round's data alone is over 6 MB.
  assert.ok(grown < 1e6, `The heap grew by ${grown} bytes.`);
  assert.deepEqual(
    [held.filter((data) => data.deref()).length, timers(), client.getQueryCache().getAll()],
    [0, timersBefore, []],
  );
});

it("starts three sibling loads before any has been answered", async () => {
  const waiting = [];
  const load = (text) =>
    new Promise((resolve) => {
      if (waiting.push(() => resolve({ text })) === 3) waiting.forEach((answer) => answer());
    });
  assert.deepEqual(lines(await renderWith(load, things("a", "b", "c"))), ["a", "b", "c"]);
});

it("leaves the skeleton of a late or a failed load, and keeps the error on the server", async (t) => {
  const logged = t.mock.method(console, "error", () => {});
  const signals = {};
  const load = async (text, signal) => {
    signals[text] = signal;
    if (text === "failed") throw new Error("The password is swordfish.");
    return text === "late" ? new Promise(() => {}) : { text };
  };
  const markup = await renderWith(load, things("late", "failed", "good"), { timeout: 50 });
  assert.deepEqual([lines(markup), signals.late.aborted], [["skeleton", "skeleton", "good"], true]);
  assert.doesNotMatch(markup, /swordfish/);
  assert.deepEqual(
    logged.mock.calls.map((call) => call.arguments[1].message),
    ["The password is swordfish."],
  );
});

it("loads nothing under Lit's plain render", async () => {
  const asked = [];
  const markup = await loaders.run(
    (name) => asked.push(name),
    () => collectResult(render(things("a"))),
  );
  assert.deepEqual([lines(markup), asked], [["skeleton"], []]);
});

it("names a timeout that is no duration", () =>
  assert.rejects(renderWithData(things(), { timeout: "5s" }), /timeout/));
