/** Makes sense of what one of a server's functions has returned. */
import { type Tree, isObject, json } from "../extension.js";

/** This avoids `instanceof`, since a simulated DOM such as jsdom may have no `Response` class. */
const isResponse = (value: unknown): value is Response =>
  isObject(value) && typeof value.text === "function";

/** `fetch` resolves even when the server refuses. So a `Response` is checked and parsed, and a refusal throws. */
export async function readAnswer(returned: PromiseLike<unknown>): Promise<unknown> {
  const answer = await returned;
  return isResponse(answer) ? json(answer) : answer;
}

/** An answer such as `{ ok: true }` has none of the row's fields, and must not be merged into it. */
export function isCopyOf(answer: unknown, row: Tree): answer is Tree {
  return isObject(answer) && Object.keys(answer).some((field) => field in row);
}
