/** A server for a conventional REST API. */
import { DEV, type Tree, isObject, json, warnOfUnknown } from "../extension.js";
import { checkFreshCopy } from "./fresh-copy.js";
import type { ServerRequest } from "./types.js";

type HeaderValues = Record<string, string | undefined>;

export interface RestOptions {
  /** These replace the default headers of the same name. `undefined` removes one. */
  headers?:
    | HeaderValues
    | ((
        request: ServerRequest<Record<string, unknown>>,
      ) => HeaderValues | PromiseLike<HeaderValues>);
  /** With `"PUT"`, an update reads the row first, and sends all of it. */
  method?: "PATCH" | "PUT";
  /** Finds the row in an answer such as `{ data }`. */
  unwrap?(body: never): unknown;
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

type RestFunction = <Row>(request: ServerRequest<Row>) => Promise<Row>;

export type RestServer = Record<"create" | "update" | "remove" | "read", RestFunction>;

/** A request may outlive its page if its body is under 64 kB. A character takes up to three bytes. */
const MAX_KEEPALIVE_LENGTH = 20_000;

/**
 * Sends `POST url`, and `PATCH`, `DELETE` and `GET` to `url/id`. Writes have an `Idempotency-Key`,
 * and an `If-Match` if the collection has versions.
 *
 * @example
 * const server = rest("/issues", { headers: () => ({ Authorization: `Bearer ${token}` }) });
 */
export function rest(url: string, options: RestOptions = {}): RestServer {
  const { method = "PATCH", unwrap } = options;
  if (typeof url !== "string") throw new TypeError("rest takes the address of a list, as text.");
  if (method !== "PATCH" && method !== "PUT")
    throw new TypeError('rest: method is "PATCH" or "PUT".');
  if (DEV) warnOfUnknown("rest", options, "headers method unwrap fetch");
  const rowUrl = (id: unknown): string =>
    url.replace(/\/?(?=\?|$)/, () => `/${encodeURIComponent(String(id))}`);
  const rowIn = async (response: Response | Promise<Response>): Promise<Tree | undefined> => {
    const body = await json<Tree | undefined>(response);
    return unwrap && body !== undefined ? (unwrap(body as never) as Tree) : body;
  };
  const read = (request: ServerRequest<Tree>, address = rowUrl(request.id)) =>
    rowIn(send("GET", address, request, options));

  /** What the last request has learnt. A repeat must not create the row again, or send another body. */
  let last: { uuid: string; location?: string; body?: Tree } | undefined;
  const recall = ({ uuid }: ServerRequest<Tree>) => {
    if (last?.uuid !== uuid) last = { uuid };
    return last;
  };

  const server: Record<keyof RestServer, (request: ServerRequest<Tree>) => Promise<unknown>> = {
    read: (request) => read(request),
    remove: (request) => json(send("DELETE", rowUrl(request.id), request, options)),
    async create(request) {
      const known = recall(request);
      if (!known.location) {
        const response = await send("POST", url, request, options, request.fields);
        const row = await rowIn(response);
        const location = response.headers.get("Location");
        if (!location || (isObject(row) && Object.keys(row).length)) return row;
        known.location = response.url ? new URL(location, response.url).href : location;
      }
      return read(request, known.location);
    },
    async update(request) {
      let body = request.fields;
      if (method === "PUT") {
        const known = recall(request);
        // With no version to guard it, an old body would overwrite what others have saved since.
        if (!known.body || request.version === undefined) {
          const row = await read(request);
          checkFreshCopy(request, row);
          known.body = row;
        }
        body = { ...known.body, ...body };
      }
      return rowIn(send(method, rowUrl(request.id), request, options, body));
    },
  };
  return server as RestServer;
}

/** JSON would silently make `{}` of these values. */
function rejectNonJson(field: string, value: unknown): unknown {
  const type = [Blob, Map, Set].find((one) => value instanceof one);
  if (type)
    throw new TypeError(`rest sends JSON, which cannot hold the ${type.name} in "${field}".`);
  return value;
}

async function send(
  method: string,
  url: string,
  request: ServerRequest<Tree>,
  { headers: given, fetch: ownFetch = fetch }: RestOptions,
  fields?: Tree,
): Promise<Response> {
  const { uuid, version, signal } = request;
  const isWrite = method !== "GET";
  const body = fields && JSON.stringify(fields, rejectNonJson);
  const headers = new Headers({ Accept: "application/json" });
  if (body) headers.set("Content-Type", "application/json");
  if (isWrite) headers.set("Idempotency-Key", uuid);
  if (isWrite && version != null) headers.set("If-Match", `"${version}"`);
  const overrides = typeof given === "function" ? await given(request) : given;
  for (const [name, value] of Object.entries(overrides ?? {})) {
    if (value === undefined) headers.delete(name);
    else headers.set(name, value);
  }
  const keepalive = !!globalThis.document?.hidden && (body?.length ?? 0) < MAX_KEEPALIVE_LENGTH;
  // A read checks for other users' changes, so the browser's cache must not answer it.
  return ownFetch(url, { method, headers, body, signal, keepalive, cache: "no-store" });
}
