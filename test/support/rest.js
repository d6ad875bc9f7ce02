/** The real json-server on loopback, behind a proxy whose faults a test chooses. */
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { setTimeout as wait } from "node:timers/promises";
import jsonServer from "json-server";

/** The same numbers between 0 and 1 for the same seed. */
export const seeded = (state) => () =>
  (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;

export async function eventually(test, what = test, patience = 60_000) {
  for (const start = Date.now(); !(await test()); await wait(10))
    if (Date.now() - start > patience) throw new Error(`It never came to: ${what}`);
}

/** Answers as a proxy that fails would: with a status, for `"drop"` by hanging up, or for `"portal"` with a sign-in page. */
export function fail(response, fault) {
  if (fault === "drop") response.destroy();
  else if (fault === "portal")
    response.writeHead(200, { "content-type": "text/html" }).end("<h1>Sign in</h1>");
  else if (fault === 422) response.writeHead(fault).end('{ "message": "Refused." }');
  else response.writeHead(fault, { "content-type": "text/html" }).end("<h1>Not now</h1>");
}

/**
 * `before(request)` may wait, and may give a fault, or `"lose"` for an answer that never arrives.
 * `after(request)` may hold the answer. `done` lists the writes that were carried out, and a repeat
 * of an idempotency key is not one of them. While `isDown`, not even the page's files are served.
 */
export async function rest(t, data, files, { delay = 0, headers, adapt } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "marea-"));
  const file = join(folder, "db.json");
  writeFileSync(file, JSON.stringify(data));
  const [router, receipts] = [jsonServer.router(file), new Map()];
  const server = { asked: [], done: [], data: () => JSON.parse(readFileSync(file, "utf8")) };

  async function proxy(request, response, next) {
    const { method, url, path } = request;
    const key = request.get("idempotency-key");
    if (server.isDown) return fail(response, "drop");
    response.set({ connection: "close", "cache-control": "no-store" });
    if (path in files || path === "/favicon.ico")
      return response
        .set({ "cache-control": "no-cache", ...headers })
        .type(extname(path) || "html")
        .send(files[path]);
    await adapt?.(request);
    const seen = { method, url, key, body: structuredClone(request.body) };
    if (method !== "GET") server.asked.push(seen);
    await wait(delay);
    const fault = listener.listening ? await server.before?.(seen) : "drop";
    // A server that has carried a request out does not refuse its repeat.
    if (fault && fault !== "lose" && !(fault === 422 && receipts.has(key)))
      return fail(response, fault);

    const receipt = receipts.get(key);
    let keep;
    if (!receipt && key) receipts.set(key, new Promise((resolve) => (keep = resolve)));
    response.answer = async ([status, body]) => {
      keep?.([status, body]);
      await server.after?.(seen);
      if (fault === "lose") response.destroy();
      else response.status(status).type("json").send(body);
    };
    if (receipt) return response.answer(await receipt);
    if (method !== "GET") server.done.push(seen);
    next();
  }
  router.render = (_, response) =>
    response.answer([response.statusCode, JSON.stringify(response.locals.data)]);

  const listener = jsonServer
    .create()
    .use(jsonServer.bodyParser, proxy, router)
    .listen(0, "127.0.0.1");
  await once(listener, "listening");
  t.after(
    () => (listener.closeAllConnections(), listener.close(), rmSync(folder, { recursive: true })),
  );
  return Object.assign(server, { url: `http://127.0.0.1:${listener.address().port}/` });
}

/** Has a server hold each write before it acts, until the function that this gives is called. */
export function holdWrites(server, then) {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  server.before = (request) => request.method !== "GET" && held.then(() => then?.(request));
  return release;
}
