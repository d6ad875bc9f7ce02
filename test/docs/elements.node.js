import assert from "node:assert/strict";
import { it } from "node:test";
import { bundle } from "../support/manual.js";
import { open, serve } from "../support/page.js";

async function show(t, example, markup, files) {
  const script = await bundle(example, { conditions: ["development"] });
  const page = `<!doctype html><script type="module" src="/app.js"></script>${markup}`;
  return open(t, await serve(t, { "/": page, "/app.js": script, ...files }));
}

it("the skeleton recipe follows its prop", async (t) => {
  const page = await show(t, "docs/how-to/loading/skeleton.ts", '<x-user user-id="1"></x-user>', {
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
  const page = await show(t, "docs/how-to/forms/sign-up.ts", "<x-sign-up></x-sign-up>");
  await page.evaluate(() => {
    const refusal = { field: "email", message: "Taken." };
    globalThis.fetch = async () => Response.json(refusal, { status: 409 });
  });
  await page.type("x-sign-up >>> input", "\n");
  await page.shows("x-sign-up >>> p", "Taken.");
  assert.equal(await page.$eval("x-sign-up >>> input", ({ value }) => value), "taken@example.com");
});

it("the upload recipe sends one file, and takes back one that is cancelled", async (t) => {
  const page = await show(t, "docs/how-to/uploads/upload.ts", "", { "/files": "{}" });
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
