import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { it } from "node:test";
import { open, serve } from "../support/page.js";

/** Source that defines a tag with the copy of Marea that is called `api`. */
const counter = (api, tag) => `{
  const { create, css, each, html } = ${api};
  const styles = create.styles({ line: css\`margin-left: 7px;\` });
  create.element("${tag}", {
    model: { n: 0 },
    props: { step: { type: Number, default: 1 } },
    styles,
    controller: create.controller((self) => ({
      *"distributed/add"() {
        yield self.actions.io(async () => {});
        return self.actions.produce((draft) => (draft.n += self.props.step));
      },
    })),
    view: (self) => html\`<p class=\${styles.line}>\${each([self.model.n], String, String)}</p>\`,
  });
}`;

const STRICT = {
  "content-security-policy":
    "default-src 'self'; require-trusted-types-for 'script'; trusted-types lit-html 'allow-duplicates'",
};

const add = (page, tag) => page.$eval(tag, (element) => element.dispatch(["distributed/add"]));

it("works from <head> under a strict policy, as a classic script and a module that hear each other", async (t) => {
  const url = await serve(
    t,
    {
      "/": `<!doctype html><script src="/before.js"></script><script src="/dist/marea.js"></script>
        <script src="/classic.js"></script><script type="module" src="/module.js"></script>
        <x-classic step="2"></x-classic><x-module step="3"></x-module>
        <marea-scope><x-module></x-module></marea-scope>`,
      "/before.js": `var Marea = "taken", violations = [];
        addEventListener("securitypolicyviolation", (event) => violations.push(event.violatedDirective));`,
      "/classic.js": `const mine = Marea.noConflict(); ${counter("mine", "x-classic")}`,
      "/module.js": `import * as api from "/dist/marea.module.js"; ${counter("api", "x-module")}
        window.names = [Object.keys(api), Object.keys(mine)];`,
    },
    STRICT,
  );
  const page = await open(t, url);
  await add(page, "x-classic");
  await add(page, "x-module");
  await page.shows("x-classic, x-module >>> p", "4|6|0");
  const found = await page.evaluate(() => {
    const { Marea, violations, names, $$ } = globalThis;
    return {
      Marea,
      violations,
      names,
      margin: getComputedStyle($$("x-classic >>> p")[0]).marginLeft,
    };
  });
  const names = Object.keys(await import("marea"));
  found.names[1] = found.names[1].filter((name) => name !== "noConflict").sort();
  assert.deepEqual(found, { Marea: "taken", violations: [], names: [names, names], margin: "7px" });
  assert.deepEqual(page.problems, []);
});

it("works through the import map that the manual gives", async (t) => {
  const [map] = /<script type="importmap">[^`]*<\/script>/.exec(
    readFileSync("docs/how-to/script-tag.md", "utf8"),
  );
  const url = await serve(t, {
    "/": `<!doctype html>${map.replaceAll("/node_modules/marea", "")}<script type="module" src="/app.js"></script><x-mapped></x-mapped>`,
    "/app.js": `import * as api from "marea";
      ${["devtools", "forms", "history", "outbox", "persist", "query", "shoelace", "sync"].map((name) => `import "marea/${name}";`).join("")}
      ${counter("api", "x-mapped")}`,
  });
  const page = await open(t, url);
  assert.deepEqual(page.problems, []);
  await add(page, "x-mapped");
  await page.shows("x-mapped >>> p", "1");
});

/** Source that uses each add-on in the `marea.all` that is called `api`. */
const everything = (api) => `{
  const { bind, classMap, client, create, createContext, devtools, history, html, outbox, persist, render, resource, submit, toasts, utils } = ${api};
  const saved = ["Ada"];
  const names = resource(() => ({ queryKey: ["names"], queryFn: async () => [...saved] }), { client });
  const store = create.store({
    model: { text: "" },
    controller: create.controller(({ actions }) => ({
      type: utils.set("text"),
      *add(name) {
        yield names().produce((list) => list.push(name));
        yield* actions.io(async () => {
          if (name === "Bob!") throw new Error("Refused.");
          saved.push(name);
        });
      },
    })),
  });
  const steps = history(store);
  const box = outbox(store, { key: "names", version: 1, actions: ["add"] });
  persist(store, { key: "text", version: 1, pick: ["text"] });
  devtools(store);
  create.element("x-all", {
    model: {},
    provide: [[createContext("theme"), () => "dark"]],
    view: () => html\`
      <form @submit=\${submit(() => store.dispatch(["add", store.model.text]))}>
        <sl-input \${bind(store.model.text, store.bound.type)}></sl-input>
      </form>
      <p class=\${classMap({ undoable: steps.canUndo })}>\${names().data?.join()} \${box.status}</p>
      \${toasts(store)}\`,
  });
  addEventListener("load", () => render(html\`<x-all></x-all>\`, document.body));
}`;

const SHOELACE = ["input", "alert"]
  .map(
    (name) =>
      `<script type="module" src="/node_modules/@shoelace-style/shoelace/cdn/components/${name}/${name}.js"></script>`,
  )
  .join("");

for (const file of ["marea.all.js", "marea.all.module.js", "marea.all.dev.js"]) {
  it(`runs every add-on of ${file} under a strict policy, with Shoelace's CDN build`, async (t) => {
    const isModule = file.includes("module");
    const files = {
      "/": `<!doctype html><script src="/before.js"></script>${SHOELACE}
        ${isModule ? "" : `<script src="/dist/${file}"></script>`}<script type="module" src="/app.js"></script><body>`,
      "/before.js": `var violations = [];
        addEventListener("securitypolicyviolation", (event) => event.sourceFile.includes("shoelace") || violations.push(event.violatedDirective));`,
      "/app.js": `${isModule ? `import * as Marea from "/dist/${file}";` : ""} ${everything("Marea")}`,
    };
    const page = await open(t, await serve(t, files, STRICT));
    await page.shows("x-all >>> p", "Ada idle");
    await page.type("x-all >>> sl-input >>> input", "Bob\n");
    await page.shows("x-all >>> p.undoable", "Ada,Bob idle");
    await page.keyboard.type("!\n");
    await page.shows("x-all >>> p, sl-alert", "Ada,Bob idle|Refused.");
    await page.until(() => localStorage.text?.includes("Bob!"));
    assert.deepEqual([await page.evaluate(() => globalThis.violations), page.problems], [[], []]);
  });
}

it("has the warnings in marea.all.dev.js", async (t) => {
  const page = await open(t, "about:blank");
  await page.addScriptTag({ path: "dist/marea.all.dev.js" });
  await page.evaluate(() => {
    const { create } = globalThis.Marea;
    create.store({
      model: {},
      controller: create.controller(() => ({}), { use: { missing: [] } }),
    });
  });
  assert.match(page.problems.join(), /unused-middleware/);
});

it("warns of an add-on that is imported beside dist/marea.js, and names marea.all.js", async (t) => {
  const url = await serve(t, { "/": `<!doctype html><script src="/dist/marea.js"></script>` });
  const page = await open(t, url);
  await page.evaluate(async () => {
    const { history } = await import("/dist/production/history/index.js");
    history(globalThis.Marea.create.store({ model: {} }));
  });
  assert.match(page.problems.join(), /two-copies.*marea\.all\.js/);
});
