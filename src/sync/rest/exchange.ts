/** One HTTP request of `rest` and its answer, with the hooks that adapt both to a server. */
import { type FieldErrors, IoError, type Tree, describeFieldErrors } from "../../extension.js";
import { mayBeClosing } from "../leaving.js";
import { readResponse } from "../send/answer.js";
import type { ListRequest, RequestKind, ServerRequest } from "../types.js";
import { encodeBody } from "./form.js";

type HeaderValues = Record<string, string | undefined>;
type Row = Record<string, unknown>;
type RowRequest = ServerRequest<Row> & { readonly kind: Exclude<RequestKind, "list"> };

/** What a hook of `rest` is given. Its `kind` tells a list's request from a row's. */
export type RestRequest =
  | (RowRequest & Partial<Record<Exclude<keyof ListRequest<Row>, keyof RowRequest>, undefined>>)
  | (ListRequest<Row> &
      Partial<Record<Exclude<keyof RowRequest, keyof ListRequest<Row>>, undefined>>);

/** The parts of an HTTP request. `body` is not yet text. */
export interface RequestParts {
  url: string;
  method: string;
  headers: HeaderValues;
  body?: unknown;
}

export interface DecodedError {
  message?: string;
  fields?: FieldErrors;
  /** 401 pauses sending. */
  status?: number;
}

export interface RestOptions {
  /** These replace the default headers of the same name. `undefined` removes one. */
  headers?:
    HeaderValues | ((request: ServerRequest<Row>) => HeaderValues | PromiseLike<HeaderValues>);
  /** With `"PUT"`, an update reads the row first, and sends all of it. */
  method?: "PATCH" | "PUT";
  /** Finds the row, or the rows, in an answer such as `{ data }`. */
  unwrap?(body: never): unknown;
  /** Is given the request as `rest` would send it, and returns the parts to replace. */
  encode?(request: RestRequest, plain: RequestParts): Partial<RequestParts> | undefined | void;
  /** Returns the row, or what `list` gives. It replaces `unwrap`. */
  decode?(body: never, request: RestRequest, response: Response): unknown;
  /** Reads a refusal in place of Marea. `readList` asks for the list's address, with the same options. */
  decodeError?(
    body: never,
    response: Response,
    readList?: () => Promise<Response>,
  ): DecodedError | undefined | PromiseLike<DecodedError | undefined>;
  credentials?: RequestCredentials;
  /** For a server that checks no versions and knows no idempotency keys: Marea looks before each write. */
  readFirst?: boolean;
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

export interface Exchange {
  readonly answer: unknown;
  readonly response: Response;
}

/** A request may outlive its page if its body is under 64 kB. A character takes up to three bytes. */
const MAX_KEEPALIVE_LENGTH = 20_000;

/** A version that is an entity tag has its quotes already. */
function entityTagOf(version: unknown): string {
  const text = String(version instanceof Date ? version.toJSON() : version);
  return /^(W\/)?".*"$/.test(text) ? text : `"${text}"`;
}

function plainHeaders(
  { uuid, version }: RestRequest,
  { method }: Omit<RequestParts, "headers">,
): HeaderValues {
  if (method === "GET") return { Accept: "application/json" };
  const precondition = version != null && { "If-Match": entityTagOf(version) };
  return { Accept: "application/json", "Idempotency-Key": uuid, ...precondition };
}

type Address = Omit<RequestParts, "headers">;

/** A `rest`: its options, and the address of its list. */
export type Endpoint = RestOptions & { readonly listUrl: string };

export async function exchange(
  given: Tree & { kind: RequestKind },
  address: Address,
  endpoint: Endpoint,
): Promise<Exchange> {
  const request = given as unknown as RestRequest;
  const { decode, unwrap, decodeError, listUrl } = endpoint;
  const { response, sent } = await send(request, address, endpoint);
  const listRequest = { ...request, kind: "list", where: {}, params: {}, page: 1 } as RestRequest;
  const readList = async (): Promise<Response> =>
    request.kind === "list"
      ? response
      : (await send(listRequest, { method: "GET", url: listUrl }, endpoint)).response;
  const parsed = await readBody(response, sent, (body) =>
    decodeError?.(body as never, response, readList),
  );
  // A 202's body is about a job, and not the row.
  if (parsed === undefined || response.status === 202) return { answer: undefined, response };
  if (decode) return { answer: await decode(parsed as never, request, response), response };
  return {
    answer: unwrap && request.kind !== "remove" ? unwrap(parsed as never) : parsed,
    response,
  };
}

async function send(
  request: RestRequest,
  address: Address,
  options: RestOptions,
): Promise<{ response: Response; sent: Address }> {
  const { headers: own, fetch: ownFetch = fetch, credentials } = options;
  const plain = { ...address, headers: plainHeaders(request, address) };
  const {
    url,
    method,
    body: content,
    headers: encoded,
  } = { ...plain, ...options.encode?.(request, plain) };
  const body = encodeBody(content);

  const headers = new Headers(
    typeof body === "string" ? { "Content-Type": "application/json" } : {},
  );
  const overrides = typeof own === "function" ? await own(request as RowRequest) : own;
  for (const [name, value] of [...Object.entries(encoded), ...Object.entries(overrides ?? {})]) {
    if (value === undefined) headers.delete(name);
    else headers.set(name, value);
  }
  // A read has no precondition, or it could not show what has changed.
  if (request.kind === "read" || request.kind === "list") headers.delete("If-Match");

  const keepalive =
    mayBeClosing() && typeof body !== "object" && (body?.length ?? 0) < MAX_KEEPALIVE_LENGTH;
  // A read checks for other users' changes, so the browser's cache must not answer it.
  const init = {
    method,
    headers,
    body,
    signal: request.signal,
    keepalive,
    cache: "no-store",
  } as const;
  const response = await ownFetch(url, { ...init, ...(credentials && { credentials }) });
  return { response, sent: { url, method } };
}

const pathOf = (url: string): string => new URL(url, "http://host").pathname.replace(/\/$/, "");

async function readBody(
  response: Response,
  { url, method }: Address,
  decodeError: (body: unknown) => ReturnType<NonNullable<RestOptions["decodeError"]>>,
): Promise<unknown> {
  const signIn = (): IoError =>
    new IoError(401, "The request was sent on to another page, as for signing in.");
  const wasSentElsewhere = response.redirected && !pathOf(response.url).endsWith(pathOf(url));
  if (wasSentElsewhere && method === "DELETE") throw signIn();
  try {
    return await readResponse(response);
  } catch (error) {
    if (!(error instanceof IoError)) throw error;
    // A 303 may lead to the saved row. Anything else at the end of a redirect is not the API's answer.
    if (wasSentElsewhere) throw signIn();
    const decoded = response.ok ? undefined : await decodeError(error.data);
    if (!decoded) throw error;
    const { fields = error.fields, status = error.type } = decoded;
    const said = decoded.fields && describeFieldErrors(decoded.fields);
    throw Object.assign(error, {
      type: status,
      fields,
      message: decoded.message || said || error.message,
    });
  }
}
