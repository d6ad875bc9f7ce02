/** Tells from what a client has thrown whether the same request may well succeed later. */
import { type Tree, isObject, valueAt } from "../extension.js";

/** `fetch` rejects with a plain `TypeError`, as a bug does. Only each engine's wording tells them apart. */
const NO_NETWORK =
  /^TypeError: (Failed to fetch(?! dynamically)|fetch failed|Load failed|terminated|Network ?error|Network request failed|Error in (body|input) stream|The (Internet|network) connection|The request timed out|Could not connect)/i;
/**
 * An abort by the action itself never gets here. Any other abort is a client's way of timing out.
 */
const NO_ANSWER = /^(Timeout|Abort|Network)Error\b/;
/** Axios's codes, and Node's. */
const NO_CONNECTION =
  /^(ERR_(NETWORK|CANCELED)|E(CONN\w+|TIMEDOUT|PIPE|NOTFOUND|AI_AGAIN|\w+UNREACH)|UND_ERR_(SOCKET|\w+TIMEOUT))$/;

/** Where clients keep a `Response`, or something like one. */
const RESPONSES = [[], ["response"], ["context"], ["meta", "response"]];

/** An error and all that it wraps, outermost first. */
function chainOf(error: unknown): Tree[] {
  const chain = new Set([error]);
  for (const link of chain) {
    if (!isObject(link)) continue;
    for (const key of ["cause", "context", "originalError", "networkError"]) chain.add(link[key]);
  }
  return [...chain].filter(isObject);
}

/** The HTTP status with which a request was refused. */
export function statusOf(error: unknown): number | undefined {
  return chainOf(error)
    .flatMap((link) => [
      link.type,
      link.statusCode,
      ...RESPONSES.map((path) => valueAt(link, [...path, "status"])),
      valueAt(link, ["data", "httpStatus"]),
    ])
    .find(
      (status): status is number => typeof status === "number" && status >= 400 && status < 600,
    );
}

/**
 * The default test of an outbox: no network, a timeout, 408, 425, 429, 409 with `Retry-After`, and 5xx but 501 and 505.
 * It looks into an error's causes, and where common clients keep a status.
 *
 * @example
 * outbox(store, { …, transient: (error) => error instanceof Busy || isTransient(error) });
 */
export function isTransient(error: unknown): boolean {
  const status = statusOf(error);
  // The server is still working on an earlier request with this idempotency key.
  if (status === 409) return retryAfterHeader(error) !== undefined;
  if (status)
    return status < 500 ? [408, 425, 429].includes(status) : status !== 501 && status !== 505;
  return chainOf(error).some(({ name, message, code, status, cause }) => {
    // A tRPC server answers in JSON, so this is a proxy's page, whose status tRPC does not pass on.
    if (name === "TRPCClientError" && cause instanceof SyntaxError) return true;
    // Some clients pass on an error as a plain object, with its name in the message.
    const texts = [`${String(name)}: ${String(message)}`, String(message)];
    const says = (text: string): boolean => NO_NETWORK.test(text) || NO_ANSWER.test(text);
    return status === 0 || texts.some(says) || NO_CONNECTION.test(String(code));
  });
}

/** Whether to try again: yes, no, or after `flush()`. `transient` is the app's own test. */
export function judgeError(
  error: unknown,
  transient: (error: unknown) => unknown,
): boolean | "pause" {
  if (statusOf(error) === 401) return "pause";
  try {
    const verdict = transient(error);
    return verdict === "pause" ? verdict : Boolean(verdict);
  } catch (bug) {
    // A bug in the app's test must not cost an edit.
    console.error(bug);
    return isTransient(error);
  }
}

const LONGEST_WAIT_MS = 5 * 60_000;

function retryAfterHeader(error: unknown): string | undefined {
  for (const link of chainOf(error)) {
    for (const path of RESPONSES) {
      const headers = valueAt(link, [...path, "headers"]) as (Partial<Headers> & Tree) | undefined;
      const text = headers?.get ? headers.get("retry-after") : headers?.["retry-after"];
      if (text != null) return String(text);
    }
  }
}

/** How long the server's `Retry-After` asks to wait, in milliseconds. */
export function retryAfter(error: unknown): number | undefined {
  const text = retryAfterHeader(error) ?? "";
  return limitWait(/^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now());
}

/** A wait of at most five minutes, or `undefined` if there is nothing to wait for. */
export function limitWait(ms: number): number | undefined {
  return ms > 0 ? Math.min(ms, LONGEST_WAIT_MS) : undefined;
}

/** The parsed body of a refusal, wherever the client keeps it. */
export function bodyOf(error: unknown): unknown {
  const places = [["data"], ["response", "data"], ["json"]];
  return places.map((path) => valueAt(error, path)).find((body) => body !== undefined);
}

/** From 1 s, doubling to under 30 s. The jitter keeps clients from all coming back at once. */
export function backoff(failures: number): number {
  return Math.min(1000 * 2 ** (failures - 1), 23_000) * (1 + Math.random() / 4);
}
