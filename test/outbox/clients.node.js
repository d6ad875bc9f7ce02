/** Real clients against a server that fails, with the lines that the manual shows for them. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { it } from "node:test";
import { createClient } from "@supabase/supabase-js";
import { createTRPCClient, httpLink } from "@trpc/client";
import { TRPCError, initTRPC } from "@trpc/server";
import { createHTTPHandler } from "@trpc/server/adapters/standalone";
import axios from "axios";
import ky from "ky";
import { IoError, create, utils } from "marea";
import { outbox } from "marea/outbox";
import { ofetch } from "ofetch";
import openapi from "openapi-fetch";
import wretch from "wretch";
import AbortAddon from "wretch/addons/abort";
import { freePort } from "../../scripts/loopback.js";
import { load } from "../support/manual.js";
import { eventually, fail } from "../support/rest.js";

const lines = await load("docs/how-to/requests/clients.ts");
const supabase = (url) =>
  createClient(url, "key", {
    auth: { persistSession: false, autoRefreshToken: false },
    realtime: { transport: class {} },
  });

/** With `timeout`, each uses its own way to give up, if it has one. */
const CLIENTS = {
  fetch: (url, signal) => lines.withFetch(url, signal),
  axios: (baseURL, signal) => lines.withAxios(axios.create({ baseURL, proxy: false }), signal),
  "axios's timeout": (baseURL, _, timeout) =>
    lines.withAxios(axios.create({ baseURL, proxy: false, timeout })),
  ky: (prefixUrl, _, timeout) => lines.withKy(ky.create({ prefixUrl, timeout })),
  ofetch: (baseURL, _, timeout) => lines.withOfetch(ofetch.create({ baseURL, timeout })),
  wretch: (url, _, timeout) =>
    utils.json(wretch(url).addon(AbortAddon()).post().setTimeout(timeout).res()),
  tRPC: (url, signal) =>
    createTRPCClient({ links: [httpLink({ url: `${url}trpc` })] }).add.mutate(1, { signal }),
  "Supabase's tables": (url, signal) => lines.withTable(supabase(url), signal),
  "Supabase's functions": (url, signal) => lines.withFunction(supabase(url), signal),
  async "openapi-fetch"(baseUrl, signal) {
    const { response } = await openapi({ baseUrl }).POST("/notes", { signal, parseAs: "stream" });
    if (!response.ok) throw new IoError(response.status, undefined, { response });
    await utils.json(response);
  },
};

const CODES = {
  401: "UNAUTHORIZED",
  422: "UNPROCESSABLE_CONTENT",
  429: "TOO_MANY_REQUESTS",
  503: "SERVICE_UNAVAILABLE",
};

async function failing(t, fault) {
  if (fault === "refuse") return `http://127.0.0.1:${await freePort()}/`;
  const { router, procedure } = initTRPC.create();
  const add = procedure.mutation(() => Promise.reject(new TRPCError({ code: CODES[fault] })));
  const trpc = createHTTPHandler({ router: router({ add }), basePath: "/trpc/" });
  const server = createServer((request, response) => {
    if (request.url.startsWith("/trpc") && fault in CODES) trpc(request, response);
    else if (fault !== "stall") fail(response, fault);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => (server.closeAllConnections(), server.close()));
  return `http://127.0.0.1:${server.address().port}/`;
}

const VERDICTS = {
  401: "paused",
  422: "idle",
  429: "retrying",
  502: "retrying",
  503: "retrying",
  portal: "retrying",
  refuse: "retrying",
  drop: "retrying",
  stall: "retrying",
};

for (const [name, call] of Object.entries(CLIENTS)) {
  it(`an outbox judges the errors of ${name}`, async (t) => {
    t.mock.method(console, "error", () => {});
    const verdicts = {};
    for (const key of Object.keys(VERDICTS)) {
      const url = await failing(t, +key || key);
      const timeout = key === "stall" ? 50 : 30_000;
      const controller = create.controller(({ actions }) => ({
        add: () => actions.io(() => call(url, AbortSignal.timeout(timeout), timeout)),
      }));
      const store = create.store({ model: {}, controller });
      const box = outbox(store, { key, version: 1, actions: ["add"] });
      store.bound.add();
      await eventually(() => box.status !== "sending");
      verdicts[key] = box.status;
      store.dispose();
    }
    assert.deepEqual(verdicts, VERDICTS);
  });
}
