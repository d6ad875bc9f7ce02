import { AsyncLocalStorage } from "node:async_hooks";
import { render } from "@lit-labs/ssr";
import { collectResult } from "@lit-labs/ssr/lib/render-result.js";
import { server } from "../query/served.js";
import { checkDuration } from "../use/duration.js";
import { sleep } from "../use/sleep.js";
import { Loads } from "./loads.js";

/** The page's own `</body>`. Text from `unsafeHTML` may have one too, but more markup follows that. */
const END_OF_BODY = /<\/body>(?:\s|<!--[^>]*-->)*(?:<\/html>(?:\s|<!--[^>]*-->)*)?$/;

const requests = /* @__PURE__ */ new AsyncLocalStorage<Loads>();

/**
 * Renders a template to HTML, with the entries that its views read already loaded.
 * One that fails, or takes more than `timeout` ms, leaves its skeleton and loads in the browser.
 *
 * It renders again as data comes. So pass a function where the template itself reads an entry, or
 * holds an iterator.
 *
 * @example
 * response.end(await renderWithData(html`<x-article slug=${slug}></x-article>`));
 */
export async function renderWithData(
  template: unknown,
  { timeout = 5000 }: { timeout?: number } = {},
): Promise<string> {
  checkDuration("renderWithData: timeout", timeout);
  server.request = currentRequest;
  const loads = new Loads();
  const draw = (): Promise<string> => {
    loads.showNews();
    return requests.run(loads, () =>
      collectResult(render(typeof template === "function" ? template() : template)),
    );
  };

  let isLate = false;
  const timer = setTimeout(() => {
    isLate = true;
    loads.stop();
    loads.onEnd?.();
  }, timeout);
  try {
    let markup = await draw();
    while (loads.open && !isLate) {
      if (!loads.hasNews) await new Promise<void>((resolve) => (loads.onEnd = resolve));
      // Answers that come together cost one render.
      await sleep(0);
      markup = await draw();
    }
    const end = markup.search(END_OF_BODY);
    return end < 0
      ? markup + loads.script
      : markup.slice(0, end) + loads.script + markup.slice(end);
  } finally {
    clearTimeout(timer);
    loads.stop();
  }
}

function currentRequest(): Loads | undefined {
  return requests.getStore();
}
