/* global textOf */
import assert from "node:assert/strict";
import { it } from "node:test";
import { PLAYABLE } from "../../scripts/site/pages.js";
import { eventually } from "../support/rest.js";
import { EXAMPLE, linkTo, withMistake } from "./links.js";
import { clickInFrame, frameShows, inFrame, url, visit } from "./support.js";

const PROBLEM = ".code [role=alert]";
const TODOS = /Water the plants/;

/** Adds a comment to the start of the code, as a user would, and waits for the run that follows. */
async function typeComment(page, text) {
  const before = page.url();
  await page.click(".cm-line");
  await page.keyboard.press("End");
  await page.keyboard.sendCharacter(text);
  await eventually(() => page.url() !== before);
}

const firstLine = (page) => page.$eval(".cm-line", ({ textContent }) => textContent);

/** Each is the right text, the wrong text, words of the message, and how many lines later the mistake shows. */
const MISTAKES = {
  "a doubled =": ["todo.done = actions", "todo.done = = actions", /Unexpected token/],
  "a missing quote": ['"PATCH"', '"PATCH', /Unterminated string|Unexpected token/],
  "a missing comma": ["(id, !done, signal))", "(id !done, signal))", /expected ","/],
  "a missing *": ["*toggle(", "toggle(", /needs a \* before its name/, 1],
  "a name that is declared twice": ["const body =", "const headers =", /already been declared/],
  "a typo in a recipe": ["draft.todos.find", "draft.todoss.find", /undefined/],
  "a typo in a click listener": [
    "actions.dispatch(",
    "actions.dispach(",
    /dispach is not a function/,
  ],
  "a typo in a view": ["validate(todo)", "validat(todo)", /validat is not defined/],
  "a throw in a timer": [
    "const view =",
    'setTimeout(() => { throw new Error("Late."); }); const view =',
    /Late\./,
  ],
  "an endless loop": ["const view =", "while (true) {} const view =", /loop was stopped/],
  "an endless loop in a handler": [
    "yield* actions.io",
    "for (;;); yield* actions.io",
    /loop was stopped/,
  ],
  "a misspelt import": [
    "{ create, html",
    "{ craete, create, html",
    /"marea" has no export "craete"/,
  ],
  "a misspelt entry": [
    'from "marea"',
    'from "marea/qurey"',
    /no entry "marea\/qurey".*marea\/query/,
  ],
  "an import from the wrong entry": [
    "{ create, html",
    "{ resource, create, html",
    /Import it from "marea\/query"/,
  ],
  "a module that is not there": [
    "const view =",
    'import { x } from "lodash"; x(); const view =',
    /no module "lodash"/,
  ],
};

for (const [title, [right, wrong, message, linesLater = 0]] of Object.entries(MISTAKES)) {
  it(`the playground places and marks ${title}`, async (t) => {
    const { code, line } = withMistake(right, wrong);
    const page = await visit(t, linkTo(code));
    await page.exists(PROBLEM);
    await eventually(async () => {
      await clickInFrame(page, "x-todos >>> button");
      return page.text(PROBLEM);
    });
    assert.match(await page.text(PROBLEM), new RegExp(`^Line ${line + linesLater}: `));
    assert.match(await page.text(PROBLEM), message);
    await page.click(`${PROBLEM} button`);
    await page.exists(".cm-activeLine .cm-lintRange-error");
    await page.shows(".cm-lineNumbers .cm-activeLineGutter", String(line + linesLater));
  });
}

for (const [title, right, wrong, message] of [
  [
    "a listener with no arrow",
    "() => actions.dispatch(",
    "actions.dispatch(",
    /A listener needs a function/,
  ],
  [
    "a row that is changed in place",
    'actions.dispatch(["toggle", todo])',
    "(todo.done = true)",
    /changed directly/,
  ],
]) {
  it(`the playground names ${title}`, async (t) => {
    const page = await visit(t, linkTo(withMistake(right, wrong).code));
    await eventually(async () => {
      await clickInFrame(page, "x-todos >>> button");
      return page.text(PROBLEM);
    });
    assert.match(await page.text(PROBLEM), message);
  });
}

it("keeps offline edits and the inspector's controls through a reload", async (t) => {
  const page = await visit(t, "playground.html?example=docs/learn/offline/main.ts");
  await frameShows(page, "x-todos >>> input", TODOS);
  await clickInFrame(page, "marea-inspector >>> [name=isOffline]");
  await clickInFrame(page, "x-todos >>> p button");
  await page.until(() => Object.values(sessionStorage).join().includes("todos.remove"));
  await page.reload();
  await frameShows(
    page,
    "x-todos >>> [aria-label=Title], [role=status]",
    /^Mend the gate\|1 waiting/,
  );
  await clickInFrame(page, "marea-inspector >>> [name=isOffline]");
  await frameShows(page, "x-todos >>> [role=status]", /^0 waiting/);
});

it("does not keep a link's code as the visitor's own, and can reset an empty editor", async (t) => {
  const page = await visit(t, linkTo("// theirs"));
  await page.shows(".cm-line", "// theirs");
  await page.goto(`${url}playground.html`);
  await page.until(() => textOf(".cm-line").startsWith("// main.ts|"));
  await page.click(".cm-line");
  await page.keyboard.down("Control");
  await page.keyboard.press("a");
  await page.keyboard.up("Control");
  await page.keyboard.press("Backspace");
  await page.reload();
  await page.shows(".cm-line, [name=reset]:enabled", "Reset|");
});

it("opens from the manual, and fails an edit of marea/sync through the inspector", async (t) => {
  const page = await visit(t, "learn/sync.html");
  await page.$eval("a.play", (link) => link.click());
  await frameShows(page, "x-todos >>> input", TODOS);
  await inFrame(page, () => {
    const menu = document
      .querySelector("marea-inspector")
      .shadowRoot.querySelector("[name=failure]");
    Object.assign(menu, { value: "422" }).dispatchEvent(new Event("change"));
  });
  await clickInFrame(page, "x-todos >>> p button");
  await frameShows(page, "x-todos >>> input, [role=alert]", /Water the plants.*answered 422/);
  await frameShows(page, "marea-inspector >>> .what, .status", /^todos.remove 1\|failed$/);
  assert.equal(await inFrame(page, () => origin), "null");
});

/** What each example shows once it runs, if that is not the to-dos. */
const SHOWS = {
  "README/likes.ts": /0 likes/,
  "docs/how-to/authentication/session.ts": /2 to-dos/,
  "docs/how-to/autosave/autosave.ts": /morning tide/,
  "docs/how-to/components/disclosure.ts": /^\|/,
  "docs/how-to/components/switch.ts": /^$/,
  "docs/how-to/conflicts/conflicts.ts": /upside down/,
  "docs/learn/children/main.ts": /Water the plants/,
  "docs/how-to/forms/account.ts": /taken@example.com/,
  "docs/how-to/forms/sign-up.ts": /taken@example.com/,
  "docs/how-to/handlers/tracker.ts": /upside down/,
  "docs/how-to/loading/skeleton.ts": /The skipper/,
  "docs/how-to/outbox/list.ts": /Mend the net/,
  "docs/how-to/paging/paging.ts": /12 expenses, 390 in all/,
  "docs/how-to/react-and-vue/card.ts": /^$/,
  "docs/how-to/routing/routing.ts": /New issue/,
  "docs/how-to/search/search.ts": /Lisbon/,
  "docs/how-to/sharing-state/basket.ts": /0 items/,
  "docs/how-to/streams/reply.ts": /Ask/,
  "docs/how-to/uploads/upload.ts": /^\|/,
};

it("runs every complete example of the manual with no error", async (t) => {
  const page = await visit(t, "playground.html");
  await page.exists(".playground");
  assert.ok(Object.keys(PLAYABLE).length > 20);
  for (const example of Object.keys(PLAYABLE)) {
    await page.select("[aria-label=Example]", example);
    await eventually(
      () =>
        inFrame(page, () => document.querySelector("main :defined:not(label)")?.shadowRoot && true),
      example,
      20_000,
    );
    await frameShows(page, "main * >>> *", SHOWS[example] ?? TODOS);
    assert.equal(await page.text(PROBLEM), "", example);
  }
  assert.deepEqual(
    page.problems.filter((problem) => !problem.startsWith("blob:")),
    [],
  );
});

it("keeps edited code through another example, the Playground link and a reload", async (t) => {
  const page = await visit(t, "playground.html");
  await page.exists(".cm-line");
  await typeComment(page, " mine");
  await page.select("[aria-label=Example]", "README/likes.ts");
  assert.equal(await firstLine(page), "// likes.ts");
  await page.select("[aria-label=Example]", EXAMPLE);
  assert.equal(await firstLine(page), "// main.ts mine");
  await page.click('.VPNavBarMenu a[href*="playground"]');
  await eventually(() => page.url().includes("#code="));
  await page.goto(`${url}playground.html`);
  await page.until(() => textOf(".cm-line").startsWith("// main.ts mine|"));
});

it("asks before a second link replaces edited code, and the address agrees with the editor", async (t) => {
  const page = await visit(t, linkTo("// first"));
  await page.shows(".cm-line", "// first");
  await typeComment(page, " mine");
  for (const [answer, expected] of [
    ["dismiss", "// first mine"],
    ["accept", "// second"],
  ]) {
    const asked = new Promise((resolve) =>
      page.once("dialog", (dialog) => resolve(dialog[answer]())),
    );
    await page.evaluate((link) => void (location.href = link), url + linkTo("// second"));
    await asked;
    await page.shows(".cm-line", expected);
    await eventually(() => page.url() === url + linkTo(expected));
  }
});

it("copies a link that opens the edited code elsewhere", async (t) => {
  const page = await visit(t, "playground.html");
  await page.exists(".cm-line");
  await page
    .browserContext()
    .overridePermissions(url, ["clipboard-read", "clipboard-sanitized-write"]);
  await typeComment(page, " shared");
  await page.click("[name=copy]");
  await page.shows(".bar [role=status]", "Copied");
  const link = await page.evaluate(() => navigator.clipboard.readText());
  const other = await visit(t, link.slice(url.length));
  await other.until(() => textOf(".cm-line").startsWith("// main.ts shared|"));
});

it("goes Back with one press after three edits", async (t) => {
  const page = await visit(t, "learn/first-element.html");
  await page.$eval("a.play", (link) => link.click());
  await page.exists(".cm-line");
  for (const text of [" a", " b", " c"]) {
    await typeComment(page, text);
    await frameShows(page, "x-todos >>> button", TODOS);
  }
  await page.evaluate(() => history.back());
  await page.until(() => textOf("h1").startsWith("Your first element"));
});
