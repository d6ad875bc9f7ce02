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
    {
      "content-security-policy":
        "default-src 'self'; require-trusted-types-for 'script'; trusted-types lit-html 'allow-duplicates'",
    },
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
  const [map] = /<script type="importmap">[^]*?<\/script>/.exec(
    readFileSync("docs/integration.md", "utf8"),
  );
  const url = await serve(t, {
    "/": `<!doctype html>${map.replaceAll("/node_modules/marea", "")}<script type="module" src="/app.js"></script><x-mapped></x-mapped>`,
    "/app.js": `import * as api from "marea"; import "marea/persist"; import "marea/forms"; ${counter("api", "x-mapped")}`,
  });
  const page = await open(t, url);
  assert.deepEqual(page.problems, []);
  await add(page, "x-mapped");
  await page.shows("x-mapped >>> p", "1");
});
