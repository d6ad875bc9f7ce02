/** A Feathers server for to-dos, with versions, idempotency keys and pushes, and the manual's application to go with it. */
import { once } from "node:events";
import { FeathersError, Unprocessable } from "@feathersjs/errors";
import express, { errorHandler, json, rest } from "@feathersjs/express";
import { feathers } from "@feathersjs/feathers";
import { MemoryService } from "@feathersjs/memory";
import { bundle } from "../support/manual.js";
import { open } from "../support/page.js";

/** The stored fixtures are from a page that had a resource of its own, and bound values and not fields. */
const BOUND_VALUE =
  "bind(db.todos.rows(id).data?.title, (title) => db.todos.update(id, { title }, { delay: 400 }))";
const WITH_RESOURCE = `import { utils } from "marea"; import { resource } from "marea/query";
  const list = resource(() => ({ queryKey: ["todos"], queryFn: () => utils.json(fetch("/todos")) }));`;

/** The finished application of Learn, with the changes that the guides to conflicts and pushes ask for. */
const APP = await bundle("docs/learn/offline/main.ts", {
  minify: true,
  edit: (code) => `${WITH_RESOURCE}${code
    .replace("collection<Todo>()", 'collection({ version: "version" }).in(list)')
    .replace("db.todos.list()", "list()")
    .replace('bind(db.todos.field(id, "title"))', BOUND_VALUE)
    .replace(", { readFirst: true }", "")}
    new EventSource("/events").onmessage = ({ data }) => {
      const { row, isGone } = JSON.parse(data);
      if (isGone) db.todos.rows.forget(row.id);
      else db.todos.rows.receive(row);
    };
    Object.assign(globalThis, { db, list });
    addEventListener("marea-error", (event) => event.preventDefault());`,
});

/** Gives a repeated request its first answer. */
function honourIdempotencyKeys() {
  const answers = new Map();
  return async (context, next) => {
    const key = context.params.headers?.["idempotency-key"];
    if (answers.has(key)) context.result = answers.get(key);
    else await next();
    if (key) answers.set(key, context.result);
  };
}

async function checkVersion(context, next) {
  const { id, data, params, service } = context;
  if (data?.title === "Forbidden") throw new Unprocessable("That title is forbidden.");
  const version = id == null ? 0 : (await service.get(id)).version;
  const ifMatch = params.headers?.["if-match"];
  if (ifMatch && ifMatch !== `"${version}"`)
    throw new FeathersError("It has changed.", "PreconditionFailed", 412, "precondition-failed");
  if (data) context.data = { ...data, version: version + 1 };
  await next();
}

/** `isDown` drops every request to the API, `isPushing` can be turned off, and `losesAnswer` drops the next write's answer. */
export async function startFeathers(t, files = {}) {
  const server = { statuses: [], isPushing: true, isDown: false, losesAnswer: false };
  const streams = new Set();
  const app = express(feathers());
  const pages = {
    "/": '<!doctype html><script type="module" src="/app.js"></script><x-todos></x-todos>',
    "/app.js": APP,
    "/service-worker.js": "",
    "/blank": "",
    ...files,
  };
  for (const [path, text] of Object.entries(pages)) {
    app.get(path, (_, response) => response.type(path.endsWith(".js") ? "js" : "html").send(text));
  }
  app.get("/events", (_, response) => {
    response.writeHead(200, { "content-type": "text/event-stream" }).flushHeaders();
    streams.add(response);
  });
  app.use((request, response, next) => {
    if (server.isDown) return response.destroy();
    response.set({ connection: "close", "cache-control": "no-store" });
    if (request.method !== "GET") {
      response.on("finish", () => server.statuses.push(response.statusCode));
      if (server.losesAnswer) response.end = () => response.destroy();
      server.losesAnswer = false;
    }
    next();
  });
  app.use(json()).configure(rest());
  app.use("todos", new MemoryService({ startId: 1 }));
  app.use(errorHandler({ html: false, logger: false }));

  const todos = app.service("todos");
  const writeHooks = [honourIdempotencyKeys(), checkVersion];
  todos.hooks({ around: { create: writeHooks, patch: writeHooks, remove: writeHooks } });
  for (const event of ["created", "patched", "removed"]) {
    todos.on(event, (row) => {
      const message = `data: ${JSON.stringify({ row, isGone: event === "removed" })}\n\n`;
      if (server.isPushing) for (const stream of streams) stream.write(message);
    });
  }
  for (const title of ["Rope", "Sail"]) await todos.create({ title, done: false });

  const listener = await app.listen(0, "127.0.0.1");
  if (!listener.listening) await once(listener, "listening");
  t.after(() => {
    listener.closeAllConnections();
    listener.close();
  });
  server.url = `http://127.0.0.1:${listener.address().port}/`;
  server.todos = todos;
  server.titles = async () => (await todos.find()).map(({ title }) => title).join();
  /** Opens the application: for a new user, or in another tab of the user of `beside`. */
  server.open = async (beside) => {
    const page = await open(t, server.url, { beside });
    await page.exists("x-todos >>> form");
    return page;
  };
  return server;
}

export const showsTitles = (page, expected) =>
  page.until(
    (expected) =>
      `${globalThis.$$("x-todos >>> [aria-label=Title]").map(({ value }) => value)}` === expected,
    expected,
  );

/** Replaces the title of a row, counted from 1, as a user would. */
export async function retitle(page, number, title) {
  await page.bringToFront();
  await page.click(`x-todos >>> p:nth-of-type(${number}) [aria-label=Title]`, { count: 3 });
  await page.keyboard.type(title);
}
