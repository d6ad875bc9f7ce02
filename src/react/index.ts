import { useRef, useSyncExternalStore } from "react";
import { watchAs } from "../reads/watch.js";

/**
 * Gives what `read` gives, and renders the component again when something that it has read changes.
 * `read` may be an inline function that closes over props.
 *
 * @example
 * const todos = useWatch(() => db.todos.list({ where: { done: props.done } }).data);
 */
export function useWatch<T>(read: () => T): T {
  const view = useRef(null);
  // Each render has its own watch. So one that React throws away leaves the committed one following its data.
  const { subscribe, get } = watchAs(view, read);
  return useSyncExternalStore(subscribe, get, get);
}
