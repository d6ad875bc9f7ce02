import { setTimeout as wait } from "node:timers/promises";
import { createBoard } from "./board.js";
import { exampleRoutes } from "./examples.js";
import { expenseRoutes } from "./expenses.js";
import { createNetwork } from "./network.js";
import { readerRoutes } from "./articles.js";
import { createReceipts } from "./receipts.js";
import { Refusal } from "./refusal.js";

const LARGEST_JSON = 100_000;
/** How often the pretend second user changes something, while a board is open. */
const MEDDLING_MS = 6000;

async function readBody(request) {
  const isJson = request.headers["content-type"]?.startsWith("application/json");
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    if (isJson && (size += chunk.length) <= LARGEST_JSON) chunks.push(chunk);
  }
  try {
    return size ? Object(JSON.parse(Buffer.concat(chunks))) : {};
  } catch {
    throw new Refusal(400, `The body is not JSON of at most ${LARGEST_JSON} bytes.`);
  }
}

const push = (stream, name, value) => stream.write(`data: ${JSON.stringify([name, value])}\n\n`);

/** The demo's API, as Koa middleware. Its data lives in memory. */
export function createApi(seed) {
  const network = createNetwork(seed);
  const streams = new Set();
  const publish = (name, value) => streams.forEach((stream) => push(stream, name, value));
  const board = createBoard(publish);
  const routes = new Map(
    Object.entries({ ...board.routes, ...readerRoutes(), ...exampleRoutes(), ...expenseRoutes() }),
  );
  const once = createReceipts();
  setInterval(
    () => streams.size && network.settings.secondUser && board.meddle(),
    MEDDLING_MS,
  ).unref();

  function subscribe(context) {
    const { res } = context;
    context.respond = false;
    res.writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-store" });
    res.write("retry: 1000\n\n");
    push(res, "connected");
    streams.add(res);
    res.on("close", () => streams.delete(res));
  }

  function act({ method, path, querystring, headers }, body) {
    const [, base, part] = /^(\/api\/[^/]*)(?:\/(.*))?$/.exec(path);
    const route = routes.get(`${method} ${base}${part ? "/*" : ""}`);
    if (!route) throw new Refusal(404, `There is no ${method} ${path}.`);
    // As text, so that the answer is not changed by what happens while it is on its way.
    return JSON.stringify(
      route({
        part: part && decodeURIComponent(part),
        body,
        query: new URLSearchParams(querystring),
        ifMatch: headers["if-match"],
      }),
    );
  }

  async function serve(context) {
    const body = await readBody(context.req);
    if (context.path === "/api/network") {
      network.configure(body);
      if (body.meddle) board.meddle();
      return network.settings;
    }
    // The second user has a network of their own.
    if (context.path.startsWith("/api/second-user/")) return act(context, body);
    const fate = network.fate(context.method);
    await wait(fate.there);
    try {
      if (fate.fail) throw new Refusal(500, "The server failed.");
      if (fate.drop === "request") return "";
      return once(context.get("idempotency-key"), () => {
        if (fate.refuse) throw new Refusal(422, "The server refused that change.");
        return act(context, body);
      });
    } finally {
      await wait(fate.back);
      if (fate.drop) context.req.socket.destroy();
    }
  }

  return async (context, next) => {
    if (!context.path.startsWith("/api/")) return next();
    if (context.path === "/api/events") return subscribe(context);
    context.set("cache-control", "no-store");
    context.type = "json";
    try {
      context.body = await serve(context);
    } catch (error) {
      context.status = error.status ?? 500;
      const { message, field } = error;
      context.body = { message, field, errors: field && { [field]: [message] } };
    }
  };
}
