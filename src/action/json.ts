import { IoError } from "./fault.js";
import { messageIn } from "./refusal.js";

/**
 * The parsed body of a response, or `undefined` if that is empty or is not JSON. Where the response is not ok, it
 * throws an `IoError` whose `type` is the status, and whose `data` is the body if that is JSON.
 *
 * @example
 * const user = yield* io(({ signal }) => utils.json<User>(fetch("/user", { signal })));
 */
export async function json<T = unknown>(answer: Response | PromiseLike<Response>): Promise<T> {
  const response = await answer;
  if (typeof response?.text !== "function" || response.bodyUsed) {
    throw new TypeError("utils.json takes a Response that is unread, or a promise of one.");
  }
  const { ok, status } = response;
  const text = await response.text().catch((cause: unknown) => {
    if (!ok) return "";
    // Each browser has its own message for a body that breaks off. `isTransient` knows this name.
    throw cause instanceof TypeError
      ? Object.assign(new TypeError("The answer broke off.", { cause }), { name: "NetworkError" })
      : cause;
  });

  let data: unknown;
  try {
    if (text.trim()) data = JSON.parse(text);
  } catch (cause) {
    if (status === 200) checkIsNoFailure(response, text, cause);
  }
  if (ok) return data as T;
  // `marea/sync` tells a proxy's 404 from the API's own by this.
  const page = isPage(response, text) && { isPage: true };
  const message = messageIn(data) || `The server answered ${status}.`;
  throw Object.assign(new IoError(status, message, { data, response }), page);
}

const typeOf = (response: Response): string => response.headers?.get("content-type") ?? "";

function isPage(response: Response, text: string): boolean {
  const isXml = /^\s*<\?xml/.test(text) || /xml/.test(typeOf(response));
  return /^\s*</.test(text) && (!isXml || /<html[\s>]/i.test(text));
}

/** Throws for a body with the status 200 that is not JSON, unless it is a server's plain word of success. */
function checkIsNoFailure(response: Response, text: string, cause: unknown): void {
  // A captive portal, or a proxy that wants a login, answers 200 instead of the server.
  const hasJsonInside = /json/.test(typeOf(response)) && /[[{]/.test(text);
  if (isPage(response, text) && !hasJsonInside) {
    throw new IoError(502, "A page came in place of the server's answer.", { cause, response });
  }
  if (hasJsonInside || /^\s*[[{]/.test(text)) {
    throw new SyntaxError(`The answer from ${response.url} is not JSON.`, { cause });
  }
}
