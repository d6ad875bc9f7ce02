import assert from "node:assert/strict";
import { it } from "node:test";
import { assertAccessible, demo, holdRequests } from "../support/demo.js";
import { open } from "../support/page.js";

const inPage = (selector) => `reader-page >>> ${selector}`;
const inComments = (selector) => inPage(`reader-comments >>> ${selector}`);
const FIRST = "Why there are two tides a day";

async function reader(t, server, path) {
  const requests = [];
  const prepare = (page) => page.on("request", (request) => requests.push(request.url()));
  const page = await open(t, `${server.url}reader${path}`, { prepare });
  await page.until(() => document.querySelector("reader-page").hasUpdated);
  return Object.assign(page, {
    loads: () => requests.filter((url) => /api\/(articles|comments)/.test(url)),
  });
}

it("can be read with JavaScript off: the list, its next page, a tag and an article", async (t) => {
  const server = await demo(t);
  const page = await open(t, `${server.url}reader`, {
    prepare: (page) => page.setJavaScriptEnabled(false),
  });
  const texts = (selector) =>
    page.$$eval(selector, (nodes) =>
      nodes
        .filter((node) => node.checkVisibility({ visibilityProperty: true }))
        .map((node) => node.textContent.trim()),
    );
  const follow = (selector) =>
    Promise.all([page.waitForNavigation(), page.click(inPage(selector))]);
  assert.equal((await texts(inPage("h2"))).length, 5);
  await follow(".more");
  assert.equal((await texts(inPage("h2")))[0], "Reading a tidal diamond");
  await follow("nav [href$=tides]");
  await follow("h2 a");
  assert.deepEqual(
    [await texts(inPage("h1")), await texts(inComments("li"))],
    [[FIRST], ["The far bulge always puzzled me."]],
  );
});

it("hydrates with no request, pages, filters, and goes back and forward", async (t) => {
  const page = await reader(t, await demo(t), "");
  const rows = (count) =>
    page.until((count) => globalThis.$$("reader-page >>> li").length === count, count);
  await page.evaluate(() => (globalThis.isSamePage = true));
  await assertAccessible(page);
  assert.deepEqual(page.loads(), []);
  await page.click(inPage(".more"));
  await rows(10);
  await page.click(inPage("nav [href$=weather]"));
  await rows(3);
  await page.click(inPage("h2 a"));
  await page.shows(inPage("h1"), "Pressure moves the sea");
  await page.goBack();
  await rows(3);
  await page.goBack();
  await rows(10);
  await page.goForward();
  await rows(3);
  assert.deepEqual([await page.evaluate(() => globalThis.isSamePage), page.problems], [true, []]);
});

it("shows a like in the article and the list, and takes a refused one back in both", async (t) => {
  const server = await demo(t);
  const page = await reader(t, server, "");
  const inList = inPage("li:first-child .like");
  await page.click(inPage("h2 a"));
  await page.exists(inComments("li"));
  await server.network({ failNext: true });
  const release = await holdRequests(page);
  await page.click(inPage(".like"));
  await page.shows(inPage("article .like.pending"), "♥ 1");
  await page.goBack();
  await page.shows(`${inList}.pending`, "♥ 1");
  await release();
  await page.shows(inPage(".fault"), "The server refused that change. Retry Dismiss");
  await page.shows(inList, "♡ 0");
  await assertAccessible(page);
  await page.goForward();
  await page.shows(inPage("article .like"), "♡ 0");
  await page.click(inPage(".fault button"));
  await page.shows(inPage("article .like:not(.pending)"), "♥ 1");
  assert.deepEqual(page.problems, []);
});

it("posts a comment on a hydrated article, which then shows once", async (t) => {
  const server = await demo(t);
  const page = await reader(t, server, "/slack-water");
  const release = await holdRequests(page);
  await page.type(inComments("input"), "Good to know.\n");
  await page.shows(inComments("li.pending"), "Good to know.");
  assert.deepEqual(page.loads(), []);
  await assertAccessible(page);
  await release();
  await page.shows(inComments("li:not(.pending)"), "Good to know.");
  assert.deepEqual(
    [(await server.call("GET", "comments/slack-water")).length, page.problems],
    [1, []],
  );
});

it("keeps and reports a comment that fails after its article was left", async (t) => {
  const server = await demo(t);
  const page = await reader(t, server, "");
  await page.click(inPage("h2 a"));
  await page.exists(inComments("li"));
  await server.network({ failNext: true });
  const release = await holdRequests(page);
  await page.type(inComments("input"), "Thanks.\n");
  await page.goBack();
  await page.shows(inPage("h1"), "Notes on the sea");
  await release();
  await page.shows(
    inPage(".fault"),
    "Your comment “Thanks.” was not posted. The server refused that change. Retry Discard",
  );
  await page.click(inPage(".fault button"));
  await page.goForward();
  await page.shows(inComments("li:not(.pending)"), "The far bulge always puzzled me.|Thanks.");
});

it("answers 404 with a message for an unknown article", async (t) => {
  const response = await fetch(`${(await demo(t)).url}reader/no-such-thing`);
  assert.equal(response.status, 404);
  assert.match(await response.text(), /<h1>There is no such article/);
});

it("opens with a slash at the end, and says when more articles fail to load", async (t) => {
  const server = await demo(t);
  const page = await reader(t, server, "/");
  await server.network({ failureRate: 1 });
  await page.click(inPage(".more"));
  await page.shows(inPage("p[role=alert]"), "Could not load more. The server failed.");
});
