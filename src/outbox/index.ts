import { nameOfKey } from "../action/name.js";
import type { Action, Module, NameOf } from "../module.js";
import { firstDraw } from "../reads/first-draw.js";
import { tracked } from "../reads/reads.js";
import { engineOf, warnIfApart } from "../store/check.js";
import type { Store } from "../store/store.js";
import { Box } from "./box.js";
import type { OutboxStatus } from "./sender.js";
import { isTransient } from "./transient.js";

const NO_ITEMS: never[] = [];

export interface OutboxOptions<M extends Module> {
  /** The name that its actions are stored under. Put the user's id in it. */
  key: string;
  /** The version of your actions. Raise it when stored ones need `migrate`. */
  version: number;
  /** The actions that must not be lost. */
  actions: readonly Exclude<NameOf<M>, symbol>[];
  /** Turns an action that an older version stored into one for this version. */
  migrate?: (action: Action, storedVersion: number) => Readonly<Action<M>>;
  /** Which errors are tried again. By default: no network, a timeout, 408, 429 and 5xx. */
  transient?: (error: unknown) => boolean;
}

export interface OutboxItem<M extends Module = Module> {
  readonly uuid: string;
  readonly action: Action<M>;
  /** Takes it back, and forgets it. */
  readonly cancel: () => void;
}

/** A view that reads `status`, `error` or `items` follows them. */
export interface Outbox<M extends Module = Module> {
  readonly status: OutboxStatus;
  /** The last transient error, until that action is through. */
  readonly error: unknown;
  /** The actions that wait, oldest first. */
  readonly items: readonly OutboxItem<M>[];
  /** Tries again now, also after a 401. */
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
  const { key, version, actions, migrate, transient = isTransient } = options ?? {};
  if (!key || typeof key !== "string")
    throw new TypeError("outbox: pass a key to store its actions under.");
  if (!Number.isFinite(version)) throw new TypeError(`outbox: "${key}" needs a version number.`);
  if (!Array.isArray(actions) || actions.some((name) => typeof name === "symbol")) {
    throw new TypeError(
      `outbox: "${key}" needs a list of actions, whose names are text or numbers.`,
    );
  }
  const names = new Set(actions.map(nameOfKey));
  // Inside the controller's factory there are no handlers yet.
  const unknown = [...names].find((name) => engine.routes.size && !engine.routes.has(name));
  if (unknown !== undefined)
    throw new Error(`outbox: "${key}" lists ${String(unknown)}, which has no handler.`);

  const box = new Box(engine, { key, version, names, migrate, transient });
  const { sender } = box;
  let listed = { edition: 0, items: NO_ITEMS as OutboxItem<M>[] };
  const items = (): OutboxItem<M>[] => {
    if (firstDraw) return NO_ITEMS;
    if (listed.edition === sender.edition) return listed.items;
    const items = sender.runs.map((run) => ({
      uuid: run.identity!.uuid!,
      action: (run.payload === undefined ? [run.name] : [run.name, run.payload]) as never,
      cancel: () => run.abort(),
    }));
    return (listed = { edition: sender.edition, items }).items;
  };

  return {
    get status() {
      return tracked(sender, () => (firstDraw ? "idle" : sender.status));
    },
    get error() {
      return tracked(sender, () => (firstDraw ? undefined : sender.error));
    },
    get items() {
      return tracked(sender, items);
    },
    flush: () => sender.flush(),
    clear: () => box.clear(),
    detach: () => box.detach(),
  };
}
