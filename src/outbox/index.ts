import { type Name, nameOfKey } from "../action/name.js";
import type { Outcome } from "../action/outcome.js";
import { ensure } from "../model/tree.js";
import type { Action, Module, NameOf } from "../module.js";
import { firstDraw } from "../reads/first-draw.js";
import { tracked } from "../reads/reads.js";
import { engineOf, warnIfApart } from "../store/check.js";
import type { Store } from "../store/store.js";
import { Box, type BoxOptions } from "./box.js";
import type { OutboxStatus } from "./sender.js";
import { isTransient } from "./transient.js";

export { isTransient };

const NONE: never[] = [];

export interface OutboxOptions<M extends Module> {
  /** The name that its actions are stored under. Put the user's id in it. */
  key: string;
  /** The version of your actions. Raise it when stored ones need `migrate`. */
  version: number;
  /** The actions that must not be lost. */
  actions: readonly Exclude<NameOf<M>, symbol>[];
  /** Turns an action that an older version stored into one for this version. */
  migrate?: (action: Action, storedVersion: number) => Readonly<Action<M>>;
  /** Which errors are tried again, or wait for `flush()` as a 401 does. By default `isTransient`. */
  transient?: (error: unknown) => boolean | "pause";
  /** Has every tab show the waiting actions of all. */
  share?: boolean;
  /** Actions of different lanes do not wait for each other. By default there is one. */
  lane?: (action: Action<M>) => unknown;
  /** An action that has never been sent gives way to a newer one with the same key. */
  merge?: (action: Action<M>) => unknown;
  /** `"keep"` has an action that fails stay stored, in `refused`. */
  refused?: "keep";
}

export interface RefusedItem<M extends Module = Module> {
  readonly uuid: string;
  readonly action: Action<M>;
  /** Those of its fault. */
  readonly type: Name | undefined;
  readonly message: string;
  /** Dispatches it again, and then those that fell with it. */
  readonly retry: () => Promise<Outcome>;
  /** Forgets it, and those that fell with it. */
  readonly discard: () => void;
}

export interface OutboxItem<M extends Module = Module> {
  readonly uuid: string;
  readonly action: Action<M>;
  /** Takes it back, and forgets it. */
  readonly cancel: () => void;
}

/** A view that reads `status`, `error`, `items` or `refused` follows them. */
export interface Outbox<M extends Module = Module> {
  /** Resolves when what was stored is back on screen. */
  readonly ready: Promise<void>;
  readonly status: OutboxStatus;
  /** The last transient error, until that action is through. */
  readonly error: unknown;
  /** The actions that wait, oldest first. */
  readonly items: readonly OutboxItem<M>[];
  /** The actions that have failed and are kept, oldest first. */
  readonly refused: readonly RefusedItem<M>[];
  /** Tries again now, in every tab: also after a 401, before `Retry-After`, and with no network in sight. */
  readonly flush: () => void;
  /** Takes all back, and forgets all under the key, in every tab: for signing out. */
  readonly clear: () => Promise<void>;
  /** Stops. What waits is taken off the screen and stays stored, for another outbox to take over. */
  readonly detach: () => void;
}

/**
 * Stores the listed actions until the server has answered them, and sends them in order:
 * through going offline, reloading and closing the tab.
 *
 * @example
 * const box = outbox(board, { key: `board:${userId}`, version: 1, actions: ["add", "rename"] });
 * html`${box.items.length} changes wait`;
 */
export function outbox<M extends Module>(store: Store<M>, options: OutboxOptions<M>): Outbox<M> {
  const engine = engineOf("outbox", store);
  warnIfApart("outbox", engine);
  const {
    key,
    version,
    actions,
    migrate,
    transient = isTransient,
    share = false,
    lane,
    merge,
    refused,
  } = options ?? {};
  if (!key || typeof key !== "string")
    throw new TypeError("outbox: pass a key to store its actions under.");
  if (!Number.isFinite(version)) throw new TypeError(`outbox: "${key}" needs a version number.`);
  if (!Array.isArray(actions) || actions.some((name) => typeof name === "symbol")) {
    throw new TypeError(
      `outbox: "${key}" needs a list of actions, whose names are text or numbers.`,
    );
  }
  for (const [name, given] of Object.entries({ migrate, transient, lane, merge })) {
    if (given !== undefined && typeof given !== "function")
      throw new TypeError(`outbox: "${key}" takes a function for ${name}.`);
  }
  if (refused !== undefined && refused !== "keep")
    throw new TypeError(`outbox: "${key}" takes only "keep" for refused.`);
  const names = new Set(actions.map(nameOfKey));
  // Inside the controller's factory there are no handlers yet.
  const unknown = [...names].find((name) => engine.routes.size && !engine.routes.has(name));
  if (unknown !== undefined)
    throw new Error(`outbox: "${key}" lists ${String(unknown)}, which has no handler.`);

  const keepsRefused = refused === "keep";
  const box = new Box(engine, {
    key,
    version,
    names,
    migrate,
    transient,
    share,
    lane,
    merge,
    keepsRefused,
  } as BoxOptions);
  const { line } = box;
  const lists = new WeakMap<object, OutboxItem<M>[]>();
  const items = (): OutboxItem<M>[] =>
    ensure(lists, line.shown, () =>
      line.shown.map(({ uuid, run }) => ({
        uuid,
        action: (run!.payload === undefined ? [run!.name] : [run!.name, run!.payload]) as never,
        cancel: () => run!.abort(),
      })),
    );
  /** A server has none of this, so nor has the first draw. */
  const read = <T>(now: () => T, none: T): T => tracked(line, () => (firstDraw ? none : now()));

  return {
    ready: box.presence.ready,
    get status() {
      return read(() => box.status, "idle");
    },
    get error() {
      return read(() => box.sender.error, undefined);
    },
    get items() {
      return read(items, NONE);
    },
    get refused() {
      return read(() => box.refusals.list as never[], NONE);
    },
    flush: () => box.flush(),
    clear: () => box.clear(),
    detach: () => box.detach(),
  };
}
