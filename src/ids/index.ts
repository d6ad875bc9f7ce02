import type { Task } from "../action/task.js";
import type { Mutation } from "../model/mutation.js";
import { tracked } from "../reads/reads.js";
import { idFor } from "./create.js";
import { identification } from "./identify.js";
import { installIds, isOpen } from "./install.js";
import { realOf, tempOf } from "./temp.js";

/**
 * An id for a row that the server will name. It is the same in every invocation, and the real id
 * once that is known. An action that meets it shows at once, and is sent when it is real.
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
  return idFor(task?.id, type === Number, key);
}

/**
 * Says what the server has named a temporary id. Yield or return it. From then on all is as if the
 * real id had been there from the start, whatever becomes of the action.
 */
export function identify<Id extends string | number>(
  id: Id,
  realId: Id extends string ? string : number,
): Mutation {
  return identification(id, realId);
}

/**
 * Whether a value is an id that the server has yet to name. A view that asks follows it.
 *
 * @example
 * html`${isTempId(row.id) ? "New" : `#${row.id}`}`;
 */
export function isTempId(value: unknown): boolean {
  const temp = tempOf(value);
  return !!temp && isOpen(temp);
}

/** The real id if it is known, and otherwise the value. A view that asks follows it. */
export function realId<T>(value: T): T {
  const temp = tempOf(value);
  return temp ? (tracked(temp, () => realOf(value)) as T) : value;
}
