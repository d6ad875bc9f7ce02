/** Makes sense of what one of a server's functions has returned. */
import {
  IoError,
  type Tree,
  fieldErrorsIn,
  has,
  isObject,
  json,
  messageIn,
} from "../../extension.js";

/** This avoids `instanceof`, since a simulated DOM such as jsdom may have no `Response` class. */
const isResponse = (value: unknown): value is Response =>
  isObject(value) && typeof value.text === "function";

/** Like `utils.json`. A refusal also has the server's messages for each field. */
export function readResponse(response: Response): Promise<unknown> {
  return json(response).catch((error: unknown) => {
    if (error instanceof IoError) Object.assign(error, { fields: fieldErrorsIn(error.data) });
    throw error;
  });
}

/**
 * Throws if the server has refused, although the function has not. `fetch` resolves to a `Response`
 * then, a GraphQL server answers with `errors`, and Supabase's client gives `{ error }`.
 */
export async function readAnswer(
  returned: PromiseLike<unknown>,
  row: Tree,
  keyField: string,
): Promise<unknown> {
  const given = await returned;
  const answer = isResponse(given) ? await readResponse(given) : given;
  if (!isObject(answer) || has(answer, keyField)) return answer;
  const { data, error, errors, status } = answer;
  const hasData = isObject(data) && Object.values(data).some((value) => value != null);
  const problem = has(row, "error") || has(row, "errors") ? undefined : (error ?? errors);
  if (!problem || hasData || !Object.keys(Object(problem)).length) {
    return error === null && has(answer, "data") ? data : answer;
  }

  const message = messageIn(answer) || "The server has refused it.";
  // Supabase gives the status 0 when there was no answer.
  if (status === 0) throw new DOMException(message, "NetworkError");
  const type = typeof status === "number" && status >= 400 ? status : 422;
  throw new IoError(type, message, { data: answer, fields: fieldErrorsIn(answer) });
}

/** An answer such as `{ ok: true }` has none of the row's fields, and must not be merged into it. */
export function isCopyOf(answer: unknown, row: Tree): answer is Tree {
  return isObject(answer) && Object.keys(answer).some((field) => has(row, field));
}
