import { isObject } from "../model/tree.js";

/** `fetch` rejects with a plain `TypeError`, as a bug does. Only each engine's wording tells them apart. */
const NO_NETWORK =
  /^(Failed to fetch|fetch failed|Load failed|Network ?error|Network request failed|The (Internet|network) connection)/i;

/** The HTTP status of an `IoError`, a `Response`, or the error of a client such as Axios or Ky. */
export function statusOf(error: unknown): number | undefined {
  if (!isObject(error)) return;
  const found = [error.type, error.status, isObject(error.response) && error.response.status];
  return found.find((status) => typeof status === "number");
}

/** Whether the same request may well succeed later. */
export function isTransient(error: unknown): boolean {
  if (!isObject(error)) return false;
  const status = statusOf(error) ?? 0;
  return (
    status === 408 ||
    status === 429 ||
    (status >= 500 && status < 600) ||
    error.name === "TimeoutError" ||
    error.name === "NetworkError" ||
    error.code === "ERR_NETWORK" ||
    (error.name === "TypeError" && NO_NETWORK.test(String(error.message)))
  );
}

/** From 1 s, doubling up to 30 s. The jitter keeps clients from all coming back at once. */
export function backoff(failures: number): number {
  return Math.min(1000 * 2 ** (failures - 1), 24_000) * (1 + Math.random() / 4);
}
