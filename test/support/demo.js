import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { startDemo } from "../../demo/server/index.js";
import { freePort } from "../../scripts/loopback.js";

/** The real demo server for one test, with no latency until `network` says otherwise. */
export async function demo(t, seed = 1) {
  const port = await freePort();
  let running = await startDemo({ port, seed });
  const { url, address } = running;
  const stop = async () => {
    await running?.stop();
    running = undefined;
  };
  t.after(stop);
  const call = async (method, path, body) => {
    const headers = { "content-type": "application/json" };
    return (
      await fetch(`${url}api/${path}`, { method, headers, body: JSON.stringify(body) })
    ).json();
  };
  const network = (settings) => call("PUT", "network", settings);
  await network({ latency: 0, secondUser: false });
  const restart = async () => {
    await stop();
    running = await startDemo({ port, seed });
  };
  return { url, address, call, network, stop, restart };
}

/** Holds the page's API requests until the returned function is called. */
export async function holdRequests(page) {
  await page.evaluate(() => {
    const { promise, resolve } = Promise.withResolvers();
    const real = fetch;
    globalThis.fetch = async (url, init) => (
      url.startsWith("/api/") && (await promise),
      real(url, init)
    );
    globalThis.release = () => resolve((globalThis.fetch = real));
  });
  return () => page.evaluate(() => globalThis.release());
}

const axe = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

export async function assertAccessible(page) {
  await page.evaluate(axe);
  const findings = await page.evaluate(async () => {
    // Colours are measured, so they must have stopped changing.
    const roots = [document];
    for (const root of roots)
      roots.push(...[...root.querySelectorAll("*")].flatMap((node) => node.shadowRoot ?? []));
    const ending = roots
      .flatMap((root) => root.getAnimations())
      .filter((one) => one.effect.getTiming().iterations < Infinity);
    await Promise.allSettled(ending.map((one) => one.finished));
    const { violations } = await globalThis.axe.run();
    return violations
      .filter(({ impact }) => impact === "serious" || impact === "critical")
      .flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.target} ${node.any[0]?.message ?? ""}`),
      );
  });
  assert.deepEqual(findings, []);
}

/** Waits for the writes that the page's outbox has begun. A page that closes would abort them. */
export function storageAtRest(page) {
  return page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open("marea-outbox"));
    await result(database.transaction("actions").objectStore("actions").count());
    database.close();
  });
}
