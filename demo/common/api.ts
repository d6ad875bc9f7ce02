import { IoError, utils } from "marea";

/** How requests leave. The Offline switch replaces this, and so does the server when it renders a page. */
export const transport = {
  send: (path: RequestInfo | URL, init?: RequestInit) => fetch(path, init),
};

/**
 * Calls the demo's API, which carries out a request with the same `key` only once.
 * A refusal throws an `IoError` whose type is its field, or its status.
 */
export async function api<T>(
  route: string,
  signal: AbortSignal,
  body?: object,
  key?: string,
): Promise<T> {
  const [method, path] = route.split(" ");
  const isJson = body && !(body instanceof Blob);
  const headers = {
    ...(isJson && { "content-type": "application/json" }),
    ...(key && { "idempotency-key": key }),
  };
  const init = { method, signal, headers, body: isJson ? JSON.stringify(body) : body };
  const response = await transport.send(`/api${path}`, init).catch(() => {
    // An outbox knows this name for an error that may pass.
    throw new DOMException("The server could not be reached.", "NetworkError");
  });
  return utils.json<T>(response).catch((error: IoError) => {
    const { field } = Object(error.data);
    throw field ? new IoError(field, error.message, { cause: error }) : error;
  });
}
