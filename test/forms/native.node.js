import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, it } from "node:test";
import { root } from "../../scripts/tools.js";
import { bundleFor, open, serve } from "../support/page.js";

const app = await bundleFor(`import "./test/forms/native-app.js";`);

async function pageOf(t, body) {
  // The listener keeps the page out of the back-forward cache, so that Back has to restore its fields.
  const head = `<!doctype html><script type="module" src="/app.js"></script><script>onunload = () => {};</script>`;
  const files = { "/": head + body, "/next": "<p>Next</p>", "/app.js": app };
  return open(t, await serve(t, files, { "cache-control": "no-store" }));
}

for (const [kind, control, field] of [
  ["an <input>", `<input id="c" name="q" required>`, "#c"],
  ["a form element", `<x-text id="c" name="q"></x-text>`, "#c >>> input"],
]) {
  describe(kind, () => {
    const BUTTONS = `<button name="by" value="first">Go</button><button type="reset">Reset</button>`;
    async function setUp(t, rest = BUTTONS) {
      const page = await pageOf(
        t,
        `<form action="/next"><label for="c">Query</label>${control}${rest}</form>`,
      );
      await page.exists(field);
      const typed = () => page.$eval(field, (input) => input.value);
      const data = () => page.evaluate(() => new FormData(document.forms[0]).get("q"));
      const enter = async (text) => {
        await Promise.all([page.waitForNavigation(), page.type(field, `${text}\n`)]);
        return new URL(page.url()).search;
      };
      return { page, typed, data, enter };
    }

    it("submits on Enter through the first button, and has its text again after Back", async (t) => {
      const { page, typed, data, enter } = await setUp(t);
      await page.evaluate(() => (globalThis.isSamePage = true));
      assert.equal(await enter("tide"), "?q=tide&by=first");
      await page.goBack();
      await page.until(() => new FormData(document.forms[0]).get("q"));
      assert.deepEqual(
        [await typed(), await data(), await page.evaluate(() => globalThis.isSamePage)],
        ["tide", "tide", undefined],
      );
    });

    it("submits on Enter in a form with no button", async (t) => {
      assert.equal(await (await setUp(t, "")).enter("tide"), "?q=tide");
    });

    for (const [why, rest] of [
      ["the button is disabled", "<button disabled>Go</button>"],
      ["there is a second field and no button", "<input>"],
    ]) {
      it(`does not submit on Enter if ${why}`, async (t) => {
        const { page } = await setUp(t, rest);
        await page.evaluate(() => {
          globalThis.submits = 0;
          addEventListener("submit", (event) => event.preventDefault(globalThis.submits++));
        });
        await page.type(field, "tide\n");
        assert.equal(await page.evaluate(() => globalThis.submits), 0);
      });
    }

    it("takes the focus when invalid before any edit, and from its label, and empties on reset", async (t) => {
      const { page, typed, data } = await setUp(t);
      for (const [target, text] of [
        ["button", "a"],
        ["[type=reset]", ""],
        ["label", "b"],
      ]) {
        await page.click(target);
        await page.keyboard.type(text);
        assert.deepEqual([await typed(), await data()], [text, text], target);
      }
      assert.deepEqual(page.problems, []);
    });
  });
}

it("hands FormRestore the value after Back", async (t) => {
  const page = await pageOf(
    t,
    `<form><x-stars name="stars"></x-stars></form><a href="/next">On</a>`,
  );
  await page.click("x-stars >>> button");
  await Promise.all([page.waitForNavigation(), page.click("a")]);
  await page.goBack();
  await page.shows("x-stars >>> button", "4");
});

describe("a bound field", () => {
  async function setUp(t) {
    const page = await pageOf(t, "<x-fields></x-fields>");
    await page.exists("x-fields >>> input");
    return {
      page,
      model: (key) => page.$eval("x-fields", (element, key) => element.model[key], key),
      value: (id) => page.$eval(`x-fields >>> #${id}`, (input) => input.value),
      async press(selector, ...keys) {
        await page.evaluate(
          (selector) => globalThis.$$(`x-fields >>> ${selector}`)[0].focus(),
          selector,
        );
        for (const key of keys) await page.keyboard.press(key);
      },
    };
  }

  it("is empty once its date has been deleted segment by segment", async (t) => {
    const { model, value, press } = await setUp(t);
    for (const id of ["due", "native-due"])
      await press(`#${id}`, "Backspace", "Tab", "Backspace", "Tab", "Backspace");
    await press("#name");
    assert.deepEqual(
      [await value("due"), await model("due"), await value("native-due")],
      ["", "", ""],
    );
  });

  it("goes back with the model when its form is reset", async (t) => {
    const { page, model, value, press } = await setUp(t);
    for (const id of ["name", "native-name"]) await press(`#${id}`, "End", "!");
    assert.equal(await model("name"), "Ada!");
    await page.click("x-fields >>> [type=reset]");
    await page.until(() =>
      ["name", "due"].every((id) => globalThis.$$(`x-fields >>> #${id}`)[0].value),
    );
    assert.deepEqual(
      [await value("name"), await model("name"), await value("native-name"), await value("due")],
      ["Ada", "Ada", "Ada", "2026-05-01"],
    );
  });

  it("reports composed text at its end, or with `composing` as it grows", async (t) => {
    const { page, model, press } = await setUp(t);
    const keyboard = await page.createCDPSession();
    const seen = [];
    for (const key of ["word", "live"]) {
      await press(`#${key}`);
      for (const text of ["に", "にほ"])
        await keyboard.send("Input.imeSetComposition", {
          text,
          selectionStart: text.length,
          selectionEnd: text.length,
        });
      seen.push(await model(key));
      await keyboard.send("Input.insertText", { text: "日本" });
      seen.push(await model(key));
    }
    assert.deepEqual(seen, ["", "日本", "にほ", "日本"]);
  });

  it("steps a rating by one", async (t) => {
    const { model, press } = await setUp(t);
    for (const make of ["sl", "wa"]) await press(`${make}-rating`, "ArrowRight");
    assert.deepEqual([await model("sl"), await model("wa")], [3, 3]);
  });

  it("gives the chosen files as a list, and is emptied from the model", async (t) => {
    const { page, value } = await setUp(t);
    await (
      await page.$("x-fields >>> #files")
    ).uploadFile(join(root, "LICENSE"), join(root, "README.md"));
    const names = await page.$eval("x-fields", async (element) => {
      const { files } = element.model;
      await element.dispatch(["set", { files: [] }]);
      await element.settled();
      return files.map((file) => file instanceof File && file.name);
    });
    assert.deepEqual(
      [names, await value("files"), page.problems],
      [["LICENSE", "README.md"], "", []],
    );
  });
});
