import assert from "node:assert/strict";
import { it } from "node:test";
import { gunzipSync } from "node:zlib";
import { publicNames } from "../../scripts/site/exported.js";
import { MOVED } from "../../scripts/site/moved.js";
import { nameOf, slug } from "../../scripts/site/pages.js";
import { pages } from "../support/manual.js";
import { eventually } from "../support/rest.js";
import { url, visit } from "./support.js";

const get = (path) => fetch(new URL(path, url));

/** Gives a function that searches, and waits until the first result's address matches. */
async function openSearch(t) {
  const page = await visit(t);
  await page.exists("home-comparison .card");
  await page.click("button[aria-label=Search]");
  const input = await page.waitForSelector("#localsearch-input");
  const first = () => page.evaluate(() => document.querySelector(".results a")?.href ?? "");
  return async (query, wanted) => {
    await input.click({ count: 3 });
    await page.keyboard.sendCharacter(query);
    await eventually(async () => wanted.test(await first()), query, 5000).catch(async () => {
      throw new Error(`A search for ${query} finds ${await first()} first.`);
    });
  };
}

it("a search for a subject finds its guide first", async (t) => {
  const search = await openSearch(t);
  const GUIDES = {
    idempotency: /how-to\/idempotency/,
    conflict: /how-to\/conflicts/,
    pagination: /how-to\/(paging|django)/,
    playground: /\/playground/,
  };
  for (const [word, guide] of Object.entries(GUIDES)) await search(word, guide);
});

it("a search for an exported name finds its reference entry first", async (t) => {
  const search = await openSearch(t);
  const headings = Object.entries(pages)
    .filter(([page]) => page.startsWith("docs/reference/") && !/types|formats/.test(page))
    .flatMap(([page, text]) =>
      [...text.matchAll(/^## (.*`.*)/gm)].map(([, title]) => ({ page, title })),
    );
  for (const name of publicNames().values) {
    const { page, title } = headings.find((heading) => heading.title.includes(`\`${name}\``));
    // A heading that is also its page's title gets a number.
    await search(name, new RegExp(`${nameOf(page)}.html#${slug(title)}(-1)?$`));
  }
});

it("has a page for a wrong address, and the tarball that its install command names", async (t) => {
  const page = await visit(t, "nowhere.html");
  await page.exists(".NotFound a");
  await page.goto(url);
  await page.shows(".install code", `npm install ${url}marea.tgz`);
  const tarball = gunzipSync(await (await get("marea.tgz")).arrayBuffer());
  assert.ok(tarball.includes("package/dist/production/sync/index.js"));
});

it("the sidebar follows the manual's three parts", async (t) => {
  const page = await visit(t, "how-to/undo.html");
  assert.equal(
    await page
      .text(".VPSidebar .level-0 > .item, .VPSidebar .level-1 > .item")
      .then((all) => all.replace(/Django.*Migrating/, "…")),
    "Overview|Learn|How-to|…|Reference",
  );
});

it("each old address leads to a page", async () => {
  for (const old of Object.keys(MOVED)) {
    const [, address] = /url=([^"]+)/.exec(await (await get(`${old}.html`)).text());
    assert.equal((await get(address)).status, 200, old);
  }
});

it("has an llms.txt whose links lead to pages", async () => {
  const links = [...(await (await get("llms.txt")).text()).matchAll(/\]\((.*?)\)/g)].map(
    ([, link]) => link,
  );
  assert.ok(links.length > 15);
  for (const link of links) {
    const text = await (await get(link)).text();
    assert.match(text, /^# /);
    for (const [, inner] of text.matchAll(/\]\((\.[^)#]*)/g)) {
      assert.equal((await fetch(new URL(inner, new URL(link, url)))).status, 200, inner);
    }
  }
});
