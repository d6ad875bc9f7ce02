import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout as wait } from "node:timers/promises";
import { html } from "marea";
import { client, collection, resource } from "marea/query";
import { renderWithData } from "marea/ssr";
import { sync } from "marea/sync";

function dependent(staleTime, answer) {
  const asked = [];
  const me = resource(() => ({
    queryKey: ["me"],
    staleTime,
    queryFn: () => (asked.push("me"), answer(asked.length)),
  }));
  const inbox = resource(() => ({
    queryKey: ["inbox"],
    queryFn: async () => `for ${await me().load()}`,
  }));
  return { asked, me, view: () => html`${me().data}, ${inbox().data ?? "skeleton"}` };
}

for (const staleTime of [0, 60_000]) {
  it(`asks once for an entry that a queryFn loads, with staleTime ${staleTime}`, async () => {
    const { asked, view } = dependent(staleTime, async (n) => `user ${n}`);
    assert.match(await renderWithData(view), /for user 1/);
    assert.deepEqual(asked, ["me"]);
  });

  it(`asks for nothing after the response, with staleTime ${staleTime}`, async (t) => {
    t.mock.method(console, "error", () => {});
    const late = wait(40, "late");
    const { asked, view } = dependent(staleTime, () => late);
    assert.match(await renderWithData(view, { timeout: 5 }), /skeleton/);
    await late;
    await wait(20);
    assert.deepEqual(asked, ["me"]);
  });
}

it("gives each user their own data from load() outside renderWithData", async () => {
  const { me } = dependent(60_000, async (n) => `user ${n}`);
  assert.deepEqual(
    [await me().load(), await me().load(), client.getQueryCache().getAll()],
    ["user 1", "user 2", []],
  );
});

it("renders a collection's rows from each request's own data", async () => {
  const list = resource((user) => ({
    queryKey: ["rows", user],
    queryFn: async () => [{ id: 1, owner: user }],
  }));
  const rows = collection().in(list);
  const render = (user) =>
    renderWithData(
      () =>
        html`${user && list(user).data?.length}
          <p>${rows(1).data?.owner ?? "no one"}</p>`,
    );
  const pages = [...(await Promise.all(["first", "second"].map(render))), await render()];
  assert.deepEqual(
    pages.map((page) => /<p><!--lit-part-->(.*?)</.exec(page)[1]),
    ["first", "second", "no one"],
  );
});

it("renders a numbered page with its count and its total", async () => {
  const page = resource((number) => ({
    queryKey: ["page", number],
    queryFn: async () => ({ rows: [{ id: 1, amount: 5 }], count: 31 }),
  }));
  const spent = resource(() => ({ queryKey: ["spent"], queryFn: async () => ({ amount: 420 }) }));
  collection()
    .in(page, { path: "rows", size: 1, count: "count" })
    .totals(spent, (data, row, sign) => (data.amount += sign * row.amount));
  const markup = await renderWithData(
    () => html`<p>${`${page(1).data?.count} for ${spent().data?.amount}`}</p>`,
  );
  assert.match(markup, /31 for 420/);
});

it("loads a table's list and row for each request by itself", async () => {
  let user;
  const server = {
    list: async () => [{ id: 1, title: `list of ${user}` }],
    read: async ({ id }) => ({ id, title: `row of ${user}` }),
  };
  const db = sync({ notes: { rows: collection(), server, idType: Number } });
  const view = () =>
    html`${db.notes.list({ page: 1 }).data?.[0].title}, ${db.notes.get(2).data?.title}`;
  const pages = [];
  for (user of ["skipper", "cook"]) pages.push(await renderWithData(view));
  assert.match(pages[0], /list of skipper.*row of skipper/);
  assert.match(pages[1], /list of cook.*row of cook/);
  assert.doesNotMatch(pages[1], /skipper/);
});
