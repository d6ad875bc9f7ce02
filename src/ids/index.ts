import { Mutation, type Task, tracked } from "../extension.js";
import { idForTask } from "./create.js";
import { generateNumberId, generateTextId } from "./generate.js";
import { identifyId } from "./identify.js";
import { installIds, isStillTemporary } from "./install.js";
import { findTempId, toRealId } from "./registry.js";

export { borrowId } from "./borrowed.js";

/**
 * An id for a row that the server will name. It is the same in every invocation, and the real id
 * once that is known. An action that uses the id shows at once, and is sent when the id is real.
 *
 * @example
 * *add(title, task) {
 *   const id = tempId(task, Number);
 *   yield produce((draft) => draft.rows.push(pending({ id, title })));
 *   const saved = yield* io(({ signal }) => api<Row>("POST /rows", signal, { title }));
 *   yield identify(id, saved.id);
 * }
 */
export function tempId(
  task: Pick<Task, "id">,
  type?: StringConstructor,
  options?: { key?: unknown },
): string;
export function tempId(
  task: Pick<Task, "id">,
  type: NumberConstructor,
  options?: { key?: unknown },
): number;
export function tempId(
  task: Pick<Task, "id">,
  type: unknown = String,
  { key }: { key?: unknown } = {},
): string | number {
  if (type !== String && type !== Number) {
    throw new TypeError("tempId(task, type, { key }) takes String or Number as its type.");
  }
  installIds();
  return idForTask(task?.id, type === Number ? generateNumberId : generateTextId, key);
}

/**
 * Says what the server has named a temporary id. Yield or return it. From then on all is as if the
 * real id had been there from the start, whatever becomes of the action.
 */
export function identify<Id extends string | number>(
  id: Id,
  realId: Id extends string ? string : number,
): Mutation {
  const mutation = new Mutation(() => {}, identify);
  mutation.identifies = identifyId(id, realId);
  return mutation;
}

/**
 * Whether a value is an id that the server has yet to name. A view that asks follows it.
 *
 * @example
 * html`${isTempId(row.id) ? "New" : `#${row.id}`}`;
 */
export function isTempId(value: unknown): boolean {
  const temp = findTempId(value);
  return temp !== undefined && isStillTemporary(temp);
}

/** The real id if it is known, and otherwise the value. A view that asks follows it. */
export function realId<T>(value: T): T {
  const temp = findTempId(value);
  return temp ? (tracked(temp, () => toRealId(value)) as T) : value;
}
