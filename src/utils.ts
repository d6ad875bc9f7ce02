import type { Task } from "./action/task.js";
import { Mutation } from "./model/mutation.js";
import type { Module } from "./module.js";

export { json } from "./action/json.js";
export { sleep } from "./use/sleep.js";

/** The keys of `T` that can hold a `Value`. */
type KeyFor<T, Value> = { [K in keyof T]-?: [Value] extends [T[K]] ? K : never }[keyof T];

/**
 * A handler that stores its payload under a key of the model.
 *
 * @example
 * create.controller<Module>(() => ({ [Events.Type]: utils.set("text") }));
 */
export function set<M extends Module, Payload>(
  key: NoInfer<KeyFor<M["Model"], Payload>>,
): (payload: Payload, task: Task<M>) => Mutation {
  return (payload) => new Mutation((draft) => (draft[key as string] = payload));
}

const PREFIX = "pk_";

function createPk(): string {
  // `crypto.randomUUID` is missing from pages that are not served over HTTPS.
  const words = crypto.getRandomValues(new Uint32Array(3));
  return PREFIX + Array.from(words, (word) => word.toString(36).padStart(7, "0")).join("");
}

/** Whether `utils.pk()` made this id. */
function isTemporary(id: unknown): boolean {
  return typeof id === "string" && /^pk_[\da-z]{21}$/.test(id);
}

/**
 * Makes a unique id on the client. It is a string, so it survives JSON.
 *
 * @example
 * const id = task.once(utils.pk);
 */
export const pk: typeof createPk & { isTemporary: typeof isTemporary } =
  /* @__PURE__ */ Object.assign(createPk, { isTemporary });
