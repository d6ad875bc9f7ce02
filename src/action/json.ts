import { isObject } from "../model/tree.js";
import { IoError } from "./fault.js";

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
  const said = isObject(data) && [data.message, data.error].find((one) => typeof one === "string");
  throw new IoError(status, said || `The server answered ${status}.`, { data, response });
}

/** Throws for a body with the status 200 that is not JSON, unless it is a server's plain word of success. */
function checkIsNoFailure(response: Response, text: string, cause: unknown): void {
  const type = response.headers?.get("content-type") ?? "";
  const isXml = /^\s*<\?xml/.test(text) || /xml/.test(type);
  const isPage = /^\s*</.test(text) && (!isXml || /<html[\s>]/i.test(text));
  // A captive portal, or a proxy that wants a login, answers 200 instead of the server.
  if (isPage) {
    throw new IoError(502, "A page came in place of the server's answer.", { cause, response });
  }
  if (/^\s*[[{]/.test(text)) {
    throw new SyntaxError(`The answer from ${response.url} is not JSON.`, { cause });
  }
}
