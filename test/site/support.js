/** Builds the site once for the tests of one file, and serves it. */
import { after } from "node:test";
import { base, folder } from "../../scripts/site/places.js";
import { serveSite } from "../../scripts/site/serve.js";
import { install, node } from "../../scripts/tools.js";
import { open } from "../support/page.js";
import { eventually } from "../support/rest.js";

install(folder);
node("scripts/site/build.js");
const server = await serveSite(0);
after(() => {
  server.closeAllConnections();
  server.close();
});

export const url = `http://127.0.0.1:${server.address().port}${base}`;

export function visit(t, path = "", { width = 1280, scheme = "light" } = {}) {
  async function prepare(page) {
    await page.setViewport({ width, height: 860 });
    await page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
  }
  return open(t, url + path, { prepare });
}

/** Runs a function in the playground's frame, which is replaced at each run. */
export async function inFrame(page, fn, ...args) {
  try {
    const frame = await (await page.$("iframe")).contentFrame();
    return await frame.evaluate(fn, ...args);
  } catch {
    return undefined;
  }
}

function textIn(host, inner) {
  const nodes = [...document.querySelectorAll(host)].flatMap(({ shadowRoot }) => [
    ...(shadowRoot?.querySelectorAll(inner) ?? []),
  ]);
  return nodes.map((node) => node.value || node.textContent.replace(/\s+/g, " ").trim()).join("|");
}

/** Waits until the texts or values at `host >>> inner` in the frame match. */
export async function frameShows(page, selector, wanted) {
  let text;
  const matches = async () =>
    wanted.test((text = await inFrame(page, textIn, ...selector.split(">>>"))));
  await eventually(matches, wanted, 20_000).catch(() => {
    throw new Error(`${selector} shows "${text}", not ${wanted}.`);
  });
}

export function clickInFrame(page, selector) {
  const click = (host, inner) =>
    document.querySelector(host).shadowRoot.querySelector(inner).click();
  return inFrame(page, click, ...selector.split(">>>"));
}
