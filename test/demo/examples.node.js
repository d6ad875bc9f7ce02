import assert from "node:assert/strict";
import { join } from "node:path";
import { it } from "node:test";
import { root } from "../../scripts/tools.js";
import { assertAccessible, demo, holdRequests } from "../support/demo.js";
import { open } from "../support/page.js";

function example(name, title, test) {
  it(`${name}: ${title}`, async (t) => {
    const server = await demo(t);
    const url = `${server.url}demo/example.html?${name}`;
    const page = await open(t, url);
    await page.exists("#example > *");
    assert.match(await page.text("pre"), /create\.element/);
    await test(page, () => open(t, url, { beside: page }), server);
    await assertAccessible(page);
    assert.deepEqual(page.problems, []);
  });
}

async function enter(page, selector, text) {
  await page.exists(`${selector} >>> input`);
  await page.type(`${selector} >>> input`, text);
}

example(
  "profile",
  "renames at once, and rolls back with a message when the server refuses",
  async (page) => {
    await page.shows("x-profile >>> h2", "Harbour office");
    const release = await holdRequests(page);
    await enter(page, "x-profile >>> sl-input", "admin\n");
    await page.shows("x-profile >>> h2, p", "admin|Saving…");
    await release();
    await page.shows("x-profile >>> h2, sl-alert", "Harbour office|That name is reserved.");
  },
);

example("expenses", "keeps the page, the count and the totals in step with edits", async (page) => {
  const shows = (food, pager) =>
    page.shows("x-expenses >>> dl div:first-child dd, nav span", `${food}|${pager}`);
  await page.shows("x-expenses >>> nav span", "1 to 5 of 32");
  await page.until(() => /\d/.test(globalThis.textOf("x-expenses >>> dd")));
  const food = Number(await page.text("x-expenses >>> dl div:first-child dd"));
  const release = await holdRequests(page);
  await page.type("x-expenses >>> [name=title]", "Caviar");
  await page.type("x-expenses >>> [name=amount]", "2000\n");
  await page.type("x-expenses >>> [name=title]", "Bread");
  await page.type("x-expenses >>> [name=amount]", "4\n");
  await shows(food + 2004, "1 to 5 of 34");
  await release();
  await shows(food + 4, "1 to 5 of 33");
  await page.shows("x-expenses >>> th", "Bread|Groceries|Diesel|Rope|Coffee");
});

example("search", "finds as one types", async (page) => {
  await enter(page, "x-search >>> sl-input", "lisb");
  await page.shows("x-search >>> li", "Lisbon");
});

example(
  "search",
  "drops an old query's failure, and says when nothing matches",
  async (page, _, server) => {
    await server.network({ failureRate: 1 });
    await enter(page, "x-search >>> sl-input", "lisb");
    await page.exists("x-search >>> sl-alert");
    await server.network({ failureRate: 0 });
    await page.keyboard.type("x");
    await page.shows("x-search >>> p, sl-alert, li", "No city matches “lisbx”.");
  },
);

example("profile", "sends a second rename only after the first", async (page, _, server) => {
  await page.shows("x-profile >>> h2", "Harbour office");
  await page.evaluate(() => {
    const real = fetch;
    globalThis.fetch = async (url, init) => {
      if (init.body === '{"name":"A"}') await new Promise((resolve) => setTimeout(resolve, 500));
      return real(url, init);
    };
  });
  await enter(page, "x-profile >>> sl-input", "A\nB\n");
  await page.shows("x-profile >>> h2, p", "AB|");
  await page.until(() => !globalThis.$$("x-profile")[0].validate.contains());
  assert.equal((await server.call("GET", "profile")).name, "AB");
});

example(
  "tag-input",
  "submits a long tag that is still in the field, with one click",
  async (page) => {
    const tag = "a very long tag that would fill a line of its own";
    await enter(page, "x-tag-input", tag);
    await page.click("sl-button[type=submit]", { delay: 100 });
    await page.shows(
      "output",
      JSON.stringify({ tags: ["tides", "moon", tag], title: "Spring tides" }),
    );
  },
);

example("upload", "cancels one file and finishes the other", async (page) => {
  const release = await holdRequests(page);
  await page.exists("x-upload >>> input");
  await (
    await page.$("x-upload >>> input")
  ).uploadFile(join(root, "LICENSE"), join(root, "package.json"));
  await page.shows("x-upload >>> li", "LICENSE Cancel|package.json Cancel");
  await page.click("x-upload >>> li sl-button");
  await release();
  await page.shows("x-upload >>> li", "package.json");
});

example(
  "sign-out",
  "leaves nothing of the user, in a second tab or after a reload",
  async (page, openTab) => {
    const signedOut = (tab) =>
      tab.shows("x-notes >>> sl-button, li", "Sign in as skipper|Sign in as cook");
    await page.locator("x-notes >>> sl-button").click();
    await page.shows("x-notes >>> li", "High water is at noon");
    const other = await openTab();
    await other.shows("x-notes >>> li", "High water is at noon");
    await other.locator("x-notes >>> sl-button").click();
    await signedOut(other);
    await page.bringToFront();
    await signedOut(page);
    await page.reload();
    await signedOut(page);
    await page.locator("x-notes >>> sl-button:last-of-type").click();
    await page.shows("x-notes >>> li", "We are out of limes");
  },
);

example(
  "expenses",
  "shows a refused amount's error at its field, and removes one row for a double click",
  async (page) => {
    await page.shows("x-expenses >>> nav span", "1 to 5 of 32");
    for (const [typed, error] of [
      ["0.07", "An amount is a whole number."],
      ["-5", "An amount cannot be negative."],
    ]) {
      await page.click("x-expenses >>> tbody input", { count: 3 });
      await page.keyboard.type(typed);
      await page.shows("x-expenses >>> tr:has([aria-invalid]) .error", error);
    }
    await page.click("x-expenses >>> tbody sl-icon-button", { count: 2, delay: 50 });
    await page.shows(
      "x-expenses >>> [part=sync-status], nav span",
      "1 to 5 of 31|All changes saved",
    );
  },
);

example(
  "expenses",
  "filters, sorts, and goes a page back when the last one is emptied",
  async (page) => {
    await page.shows("x-expenses >>> nav span", "1 to 5 of 32");
    await page.select("x-expenses >>> [aria-label=Show]", "Food");
    await page.select("x-expenses >>> [aria-label=Sort]", "title");
    await page.shows(
      "x-expenses >>> th, nav span",
      "Coffee|Coffee|Coffee|Coffee|Coffee|1 to 5 of 11",
    );
    for (const expected of ["6 to 10 of 11", "11 to 11 of 11"]) {
      await page.locator("x-expenses >>> nav sl-button:last-of-type").click();
      await page.shows("x-expenses >>> nav span", expected);
    }
    await page.locator("x-expenses >>> tbody sl-icon-button").click();
    await page.shows("x-expenses >>> nav span", "6 to 10 of 10");
  },
);

example(
  "expenses",
  "offers Retry for a page that fails to load, and shows no other page's rows",
  async (page, _, server) => {
    await page.shows("x-expenses >>> nav span", "1 to 5 of 32");
    await server.network({ failureRate: 1 });
    await page.locator("x-expenses >>> nav sl-button:last-of-type").click();
    await page.shows(
      "x-expenses >>> th, p.error",
      "Could not load the expenses. The server failed. Retry",
    );
    await server.network({ failureRate: 0 });
    await page.locator("x-expenses >>> p.error sl-button").click();
    await page.shows("x-expenses >>> nav span", "6 to 10 of 32");
  },
);

example(
  "sign-up",
  "does not blame an address that was changed while another was sent",
  async (page) => {
    const release = await holdRequests(page);
    await enter(page, "x-sign-up >>> sl-input", "taken@example.com\n.org");
    await release();
    await page.until(() => !globalThis.$$("x-sign-up")[0].running());
    assert.equal(await page.text("x-sign-up >>> .error"), "");
  },
);

example("upload", "names the file that has failed", async (page, _, server) => {
  await server.network({ failNext: true });
  await page.exists("x-upload >>> input");
  await (await page.$("x-upload >>> input")).uploadFile(join(root, "LICENSE"));
  await page.until(() =>
    globalThis.textOf("x-upload >>> sl-alert").startsWith("Could not upload LICENSE."),
  );
});

example("script-tag", "follows the demo's theme", async (page) => {
  await page.locator("demo-header >>> sl-icon-button").click();
  await page.until(() =>
    document.querySelector("iframe").contentDocument.querySelector(".sl-theme-dark"),
  );
});

example("feeds", "signing out is heard by the other elements", async (page) => {
  await page.until(() => globalThis.$$("x-feed").every((feed) => feed.model.time));
  await page.click("x-account >>> sl-button");
  await page.until(() =>
    globalThis.$$("x-feed").every((feed) => feed.shadowRoot.textContent.includes("signed out")),
  );
});

example(
  "basket",
  "is shared, undoes, survives a reload and follows another tab",
  async (page, openTab) => {
    for (const product of ["rope", "rope", "compass"])
      await page.click(`x-product[product=${product}] >>> sl-button`);
    await page.click("x-basket >>> sl-button");
    await page.reload();
    await page.shows("x-basket >>> li", "2 × rope");
    const other = await openTab();
    await other.shows("x-basket >>> li", "2 × rope");
    await other.click("x-product[product=compass] >>> sl-button");
    await page.shows("x-basket >>> li", "2 × rope|1 × compass");
    await page.bringToFront();
  },
);

example(
  "sign-up",
  "keeps the typed text, and shows the server's error at its field",
  async (page) => {
    await enter(page, "x-sign-up >>> sl-input", "taken@example.com\n");
    await page.shows("x-sign-up >>> sl-input .error", "That address has an account already.");
    await page.keyboard.type(".org");
    await page.shows("x-sign-up >>> .error", "");
    await page.keyboard.press("Enter");
    await page.shows("x-sign-up >>> p", "Welcome, taken@example.com.org.");
  },
);

example(
  "tag-input",
  "is worked by keyboard alone, and submits beside Shoelace's fields",
  async (page) => {
    const tags = (expected) => page.shows("x-tag-input >>> button", expected);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const matches = (selector) =>
      page.$eval("x-tag-input", (element, selector) => element.matches(selector), selector);
    await page.exists("sl-input >>> input");
    await page.focus("sl-input >>> input");
    await press("Tab");
    await page.keyboard.type("sun, moon,sea\n");
    await tags("tides|moon|sun|sea");
    assert.equal(await matches(":state(full):valid"), true);
    await press("Backspace", "ArrowLeft", "Delete", "Home", "Enter");
    await tags("moon|sea");
    await press("Escape", "Enter");
    await page.shows("output", '{"tags":["moon","sea"],"title":"Spring tides"}');

    await page.$eval("x-tag-input", (element) =>
      ["moon", "sea"].forEach((tag) => element.removeTag(tag)),
    );
    await page.click("sl-button[type=submit]");
    assert.equal(await matches(":state(empty):invalid:focus"), true);
    await page.click("sl-button[type=reset]");
    await tags("tides|moon");
  },
);

it("script-tag: lists, adds, removes, undoes, and toasts a refusal", async (t) => {
  const page = await open(t, `${(await demo(t)).url}demo/examples/script-tag.html`);
  const list = (expected) => page.shows("x-provisions >>> p:not(.pending) span", expected);
  await list("Fresh water|Ship's biscuits");
  await enter(page, "x-provisions >>> sl-input", "Limes\n");
  await list("Fresh water|Ship's biscuits|Limes");
  await page.click("x-provisions >>> p sl-button");
  await list("Ship's biscuits|Limes");
  await page.shows("x-provisions >>> [part=sync-status]", "All changes saved");
  await page.locator("x-provisions >>> [part=sync-undo] sl-button").click();
  await list("Ship's biscuits|Limes|Fresh water");
  await enter(page, "x-provisions >>> sl-input", "Bananas\n");
  await page.shows(
    "x-provisions >>> .pending, sl-alert div:first-child",
    "Could not add “Bananas”. Bananas on board are bad luck.",
  );
  await assertAccessible(page);
  assert.deepEqual(page.problems, []);
});

it("script-tag: shows a row once when its removal is undone and then refused", async (t) => {
  const server = await demo(t);
  const prepare = (page) =>
    page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: "dark" }]);
  const page = await open(t, `${server.url}demo/examples/script-tag.html`, { prepare });
  await page.shows("x-provisions >>> p span", "Fresh water|Ship's biscuits");
  await server.network({ failNext: true });
  const release = await holdRequests(page);
  await page.locator("x-provisions >>> p sl-button").click();
  await page.locator("x-provisions >>> [part=sync-undo] sl-button").click();
  await release();
  await page.shows("x-provisions >>> [part=sync-status]", "1 change needs your attention");
  assert.equal(await page.text("x-provisions >>> p span"), "Fresh water|Ship's biscuits");
  assert.equal(await page.$eval("html", (root) => getComputedStyle(root).colorScheme), "dark");
  await assertAccessible(page);
});
