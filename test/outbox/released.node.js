/* global store, box */
import assert from "node:assert/strict";
import { it } from "node:test";
import { build } from "../support/esbuild.js";
import { FORMAT_1_RELEASE, RELEASE, hasRelease, released } from "../../scripts/released.js";
import { root } from "../../scripts/tools.js";
import { open } from "../support/page.js";
import { eventually, rest } from "../support/rest.js";

const APP = `import { IoError, create } from "marea"; import { outbox } from "marea/outbox";
  const controller = create.controller(({ actions }) => ({
    add: (n) => actions.io(async ({ uuid }) => {
      const headers = { "content-type": "application/json", "idempotency-key": uuid };
      const { ok, status } = await fetch("/edits", { method: "POST", headers, body: JSON.stringify({ n }) });
      if (!ok) throw new IoError(status);
    }),
  }));
  globalThis.store = create.store({ model: {}, controller });
  globalThis.box = outbox(store, { key: "edits", version: 1, actions: ["add"] });`;

async function setUp(t, release) {
  const files = {};
  for (const [name, plugins] of Object.entries({ old: [released("marea", release)], new: [] })) {
    const { outputFiles } = await build({
      stdin: { contents: APP, resolveDir: root },
      bundle: true,
      write: false,
      plugins,
    });
    Object.assign(files, {
      [`/${name}.js`]: outputFiles[0].text,
      [`/${name}`]: `<script src="/${name}.js"></script>`,
    });
  }
  const server = await rest(t, { edits: [] }, files);
  server.before = ({ method }) => method === "POST" && 503;
  const beside = await open(t, `${server.url}edits`);
  const tabs = {
    old: await open(t, `${server.url}old`, { beside }),
    new: await open(t, `${server.url}new`, { beside }),
  };
  const add = (name, n) => tabs[name].evaluate((n) => void store.bound.add(n), n);
  const ended = async (count) => {
    server.before = undefined;
    await eventually(() => server.done.length >= count);
    for (const tab of Object.values(tabs))
      if (!tab.isClosed()) await tab.until(() => !box.items.length);
    return server.data().edits.map(({ n }) => n);
  };
  return { server, tabs, add, ended };
}

const skip = !hasRelease() && "This clone lacks the history that the last release is built from.";

for (const release of [FORMAT_1_RELEASE, RELEASE]) {
  it(`waits for the older edit of a tab that runs ${release}`, { skip }, async (t) => {
    const { server, add, ended } = await setUp(t, release);
    await add("old", 1);
    await eventually(() => server.asked.length);
    await add("new", 2);
    assert.deepEqual(await ended(2), [1, 2]);
  });

  for (const name of ["old", "new"]) {
    it(
      `beside ${release}, has the other tab take over when the ${name} one closes`,
      { skip },
      async (t) => {
        const { server, tabs, add, ended } = await setUp(t, release);
        for (const n of [1, 2]) await add(name, n);
        await eventually(() => server.asked.length > 1);
        await tabs[name].close();
        // That release hears only of its own kind, and finds the others' records when it opens.
        if (name === "new" && release === FORMAT_1_RELEASE) await tabs.old.reload();
        assert.deepEqual(await ended(2), [1, 2]);
      },
    );
  }
}
