/** Puts known faults back, to show that the seeded test of views notices them. */
import assert from "node:assert/strict";
import { it } from "node:test";
import { build } from "esbuild";
import { root } from "../../scripts/tools.js";
import { withoutRule } from "../support/mutant.js";
import { open, serve } from "../support/page.js";

const FAULTS = [
  {
    title: "two sources of one row share a subscription",
    rule: [
      "query/collection/sources.ts",
      "return this.#followed.get(key)?.source ?? source;",
      `if (!this.#followed.has(key)) return { subscribe: (listener) =>
         ensure(this.#followed, key, () => ({ source, notifier: new Notifier() })).notifier.subscribe(listener) };
       return this.#followed.get(key)!.notifier;`,
    ],
    breach: /A stale view/,
  },
  {
    title: "a response that is set aside does not count as a load",
    rule: [
      "query/resource/query-bridge.ts",
      "if (isNewestLoad) this.refetch.loadEnded();",
      "if (isNewestLoad && verdict !== Verdict.SetAside) this.refetch.loadEnded();",
    ],
    breach: /A refetch loop/,
  },
];

for (const { title, rule, breach } of FAULTS) {
  it(`the seeded test of views notices when ${title}`, async (t) => {
    const { outputFiles } = await build({
      absWorkingDir: root,
      entryPoints: ["test/view/seeded/schedule.js"],
      plugins: withoutRule(rule),
      ...{ bundle: true, globalName: "schedule", write: false },
    });
    const files = { "/": '<body><script src="/app.js"></script>', "/app.js": outputFiles[0].text };
    const page = await open(t, await serve(t, files));
    await assert.rejects(
      page.evaluate(() => globalThis.schedule.playManyViews(30)),
      breach,
    );
  });
}
