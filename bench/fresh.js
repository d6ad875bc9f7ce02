import { interleave } from "./page/measure.js";

const [WARM_UPS, SAMPLES] = [3, 15];

/**
 * One operation of the table as a user meets it: in a new page, whose code has hardly been optimised.
 * Each sample has a page of its own, in a new profile, and is the run after three warm-ups there.
 */
export function inFreshPages(browser, url, name) {
  const sampler = (peer) => async () => {
    const context = await browser.createBrowserContext();
    const page = await context.newPage();
    await page.goto(url);
    const run = () => page.evaluate((...args) => globalThis.bench.tableSample(...args), name, peer);
    for (let i = 0; i < WARM_UPS; i++) await run();
    return run().finally(() => context.close());
  };
  return interleave(
    Object.fromEntries(["Marea", "Lit", "Solid"].map((peer) => [peer, sampler(peer)])),
    SAMPLES,
    0,
  );
}
