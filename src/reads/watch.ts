import { Notifier } from "../action/notify.js";
import { DEV, warn } from "../dev.js";
import { Watcher } from "./watcher.js";

/** What React's `useSyncExternalStore` takes. Both members can be passed on by themselves. */
export interface Watch<T> {
  /** The result of `read`. It is the same until something that `read` has read changes. */
  readonly get: () => T;
  /** Calls `listener` after each such change, and returns a function that stops that. */
  readonly subscribe: (listener: () => void) => () => void;
}

/**
 * Follows whatever `read` reads, from outside a Marea element. Entries load only while there is a
 * subscriber.
 *
 * @example
 * const open = watch(() => db.todos.list({ where: { done: false } }).data);
 * const stop = open.subscribe(() => console.log(open.get()));
 */
export function watch<T>(read: () => T): Watch<T> {
  if (typeof read !== "function")
    throw new TypeError("watch takes a function that reads the data.");
  return watchAs({}, read);
}

/** `view` stands for one place on the screen, across the functions that it is given. `keepPreviousData` goes by it. */
export function watchAs<T>(view: object, read: () => T): Watch<T> {
  const changes = new Notifier();
  let result: T;
  let hasThrown = false;
  /** Whether `get` has read again since the listeners were last told. */
  let hasNews = false;
  const watcher = new Watcher(() => {
    if (!hasNews && !hasThrown && !watcher.stale) return;
    changes.notify();
    hasNews = false;
  });

  function get(): T {
    if (!hasThrown && !watcher.stale) return result;
    hasNews = changes.listeners.size > 0;
    hasThrown = true;
    result = watcher.track(read, { key: view });
    hasThrown = false;
    if (DEV) warnIfUnread(result);
    return result;
  }

  function subscribe(listener: () => void): () => void {
    get();
    const unsubscribe = changes.subscribe(() => listener());
    watcher.connect();
    // Subscribing starts a load, which changes the entry while the watcher does not listen.
    if (watcher.stale) queueMicrotask(() => changes.notify());
    return () => {
      unsubscribe();
      // Wait a microtask: React's `StrictMode` subscribes again at once, and that must not load again.
      queueMicrotask(() => changes.listeners.size || watcher.disconnect());
    };
  }
  return { get, subscribe };
}

/** Reading happens when a member such as `data` is asked for, so a function that only gives an entry follows nothing. */
function warnIfUnread(result: unknown): void {
  const { produce, set } = Object(result) as Record<string, unknown>;
  const isField = typeof set === "function" && "pending" in Object(result);
  if (typeof produce !== "function" && !isField) return;
  warn(
    "unread",
    "watch: the function gave an entry, a store or a field itself, and so follows nothing. Read its members inside, as in () => list().data.",
  );
}
