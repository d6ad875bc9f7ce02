/** Two users, each in a browser context of their own, on one Feathers server. */
import assert from "node:assert/strict";
import { it } from "node:test";
import { eventually } from "../support/rest.js";
import { retitle, showsTitles, startFeathers } from "./feathers-server.js";

async function setUp(t) {
  const server = await startFeathers(t);
  const [first, second] = [await server.open(), await server.open()];
  for (const page of [first, second]) await showsTitles(page, "Rope,Sail");
  return { server, first, second };
}

it("each user sees the other create, rename and remove, and no one meets a 412", async (t) => {
  const { server, first, second } = await setUp(t);
  server.losesAnswer = true;
  await first.type("x-todos >>> [name=title]", "Anchor\n");
  await retitle(first, 3, "Chain");
  await showsTitles(second, "Rope,Sail,Chain");
  await second.click("x-todos >>> p button");
  await showsTitles(first, "Sail,Chain");
  assert.equal(await server.titles(), "Sail,Chain");
  assert.ok(!server.statuses.includes(412));
});

it("edits of different fields both stay, after a 412 that the user does not notice", async (t) => {
  const { server, first, second } = await setUp(t);
  server.isPushing = false;
  await first.click("x-todos >>> [type=checkbox]");
  await eventually(() => server.statuses.length === 1);
  await retitle(second, 1, "Line");
  await eventually(() => server.statuses.length === 3);
  assert.deepEqual(server.statuses, [200, 412, 200]);
  assert.deepEqual(await server.todos.get(1), { id: 1, title: "Line", done: true, version: 3 });
  assert.equal(await second.text("x-todos >>> [role=alert]"), "");
});

it("the second user to change a title is asked, and nothing is overwritten until then", async (t) => {
  const { server, first, second } = await setUp(t);
  server.isPushing = false;
  await retitle(first, 1, "Line");
  await eventually(() => server.statuses.length === 1);
  await retitle(second, 1, "Cord");
  await second.shows(
    "x-todos >>> [role=alert]",
    "Someone else changed “Line”. Keep mine Keep theirs",
  );
  assert.equal(await server.titles(), "Line,Sail");
  server.isPushing = true;
  await second.click("x-todos >>> [role=alert] button");
  await showsTitles(first, "Cord,Sail");
});
