import { IoError, utils } from "marea";

/** Tells this tab's changes from those of others. */
export const client = utils.pk();

/** Calls the demo's API. A refusal throws an `IoError` whose type is its field, or its status. */
export async function api<T>(route: string, signal: AbortSignal, body?: object): Promise<T> {
  const [method, path] = route.split(" ");
  const isJson = body && !(body instanceof Blob);
  const response = await fetch(`/api${path}`, {
    method,
    signal,
    headers: { "x-client": client, ...(isJson && { "content-type": "application/json" }) },
    body: isJson ? JSON.stringify(body) : body,
  }).catch(() => {
    throw new IoError("offline", "The server could not be reached.");
  });
  const answer = await response.json();
  if (!response.ok) throw new IoError(answer.field ?? response.status, answer.message);
  return answer as T;
}
