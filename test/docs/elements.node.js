import assert from "node:assert/strict";
import { it } from "node:test";
import { bundle } from "../support/manual.js";
import { open, serve } from "../support/page.js";

async function show(t, example, markup, files) {
  const script = await bundle(example, { conditions: ["development"] });
  const page = `<!doctype html><script type="module" src="/app.js"></script>${markup}`;
  return open(t, await serve(t, { "/": page, "/app.js": script, ...files }));
}

it("the tutorial ends as it says: the refused tick goes, and the other changes stay", async (t) => {
  const page = await show(t, "docs/tutorial/todos.ts", "<x-todos></x-todos>");
  await page.shows("x-todos >>> li", "☐ File the taxes|☐ Water the plants");
  const atOnce = await page.$eval("x-todos", async (element) => {
    const { $$, textOf } = globalThis;
    for (const button of $$("x-todos >>> button")) button.click();
    $$("x-todos >>> input")[0].value = "Sail";
    $$("x-todos >>> form")[0].requestSubmit();
    await element.updateComplete;
    return textOf("x-todos >>> li") + $$("x-todos >>> input")[0].value;
  });
  assert.equal(atOnce, "☑ File the taxes Saving…|☑ Water the plants Saving…|☐ Sail Saving…");
  await page.shows(
    "x-todos >>> li, p",
    "☐ File the taxes|☑ Water the plants|☐ Sail|The taxes are never done.",
  );
  assert.deepEqual(page.problems, []);
});

it("the skeleton recipe follows its prop", async (t) => {
  const page = await show(t, "docs/recipes/skeleton.ts", '<x-user user-id="1"></x-user>', {
    "/users/1": '{ "name": "one" }',
    "/users/2": '{ "name": "two" }',
  });
  await page.shows("x-user >>> h2", "one");
  const meanwhile = await page.$eval("x-user", async (element) => {
    element.userId = 2;
    await element.updateComplete;
    return element.shadowRoot.firstElementChild.localName;
  });
  assert.equal(meanwhile, "sl-skeleton");
  await page.shows("x-user >>> h2", "two");
});

it("the form recipe shows the server's objection, and keeps the text", async (t) => {
  const page = await show(t, "docs/recipes/sign-up.ts", "<x-sign-up></x-sign-up>");
  await page.evaluate(() => {
    const refusal = { field: "email", message: "Taken." };
    globalThis.fetch = async () => Response.json(refusal, { status: 409 });
  });
  await page.type("x-sign-up >>> input", "a@example.com\n");
  await page.shows("x-sign-up >>> p", "Taken.");
  assert.equal(await page.$eval("x-sign-up >>> input", ({ value }) => value), "a@example.com");
});

it("the upload recipe sends one file, and takes back one that is cancelled", async (t) => {
  const page = await show(t, "docs/recipes/upload.ts", "", { "/files": "" });
  const uploads = await page.evaluate(async () => {
    const { controller, create } = await import("/app.js");
    const store = create.store({ model: { uploads: [] }, controller });
    for (const name of ["kept", "cancelled"]) store.bound.upload(new File(["text"], name));
    store.model.uploads[1].cancel();
    await store.settled();
    return store.model.uploads.map(({ name, sent }) => [name, sent]);
  });
  assert.deepEqual(uploads, [["kept", 1]]);
});
