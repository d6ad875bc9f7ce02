import {
  type Action,
  type Module,
  type Name,
  type NameOf,
  type Outcome,
  type Store,
  type StoreEngine,
  engineOf,
  ensure,
  nameOfKey,
  runningView,
  tracked,
  warnIfApart,
} from "../extension.js";
import { checkKeyAndVersion } from "../storage/options.js";
import { type EngineOptions, OutboxEngine } from "./engine.js";
import type { Item } from "./item.js";
import type { OutboxStatus } from "./sender.js";
import { isTransient } from "../network/transient.js";

export { isTransient };

const NONE: never[] = [];

export interface OutboxOptions<M extends Module> {
  /** The name that the actions are stored under. Put the user's id in it. */
  key: string;
  /** The version of your actions. Raise it when stored ones need `migrate`. */
  version: number;
  /** The actions that must not be lost. */
  actions: readonly Exclude<NameOf<M>, symbol>[];
  /** Turns an action that an older version stored into one for this version. */
  migrate?: (action: Action, storedVersion: number) => Readonly<Action<M>>;
  /** Which errors are tried again, or wait for `flush()` as a 401 does. By default `isTransient`. */
  transient?: (error: unknown) => boolean | "pause";
  /** Makes every tab show the waiting actions of all tabs. */
  share?: boolean;
  /** Actions of different lanes do not wait for each other. By default there is one. */
  lane?: (action: Action<M>) => unknown;
  /** An action that has never been sent is replaced by a newer one with the same key. */
  merge?: (action: Action<M>) => unknown;
  /** With `"keep"`, an action that fails stays stored, and is listed in `refused`. */
  refused?: "keep";
}

export interface RefusedItem<M extends Module = Module> {
  readonly uuid: string;
  readonly action: Action<M>;
  /** `type` and `message` are those of the action's fault. */
  readonly type: Name | undefined;
  readonly message: string;
  /** The parsed body of the server's refusal. */
  readonly data?: unknown;
  /** Dispatches the action again, and then those that were rolled back with it. */
  readonly retry: () => Promise<Outcome>;
  /** Forgets the action, and those that were rolled back with it. */
  readonly discard: () => void;
}

export interface OutboxItem<M extends Module = Module> {
  readonly uuid: string;
  readonly action: Action<M>;
  /** Whether a request may have left, so that the server may have acted already. */
  readonly isSent: boolean;
  /** Rolls the action back, and removes it from storage. */
  readonly cancel: () => void;
}

/** A view that reads `status`, `error`, `items` or `refused` follows them. */
export interface Outbox<M extends Module = Module> {
  /** Resolves when what was stored is back on screen. */
  readonly ready: Promise<void>;
  readonly status: OutboxStatus;
  /** The last transient error, until that action has ended. */
  readonly error: unknown;
  /** The actions that wait, oldest first. */
  readonly items: readonly OutboxItem<M>[];
  /** The actions that have failed and are kept, oldest first. */
  readonly refused: readonly RefusedItem<M>[];
  /** Tries again now, in every tab: also after a 401, before `Retry-After`, and with no network in sight. */
  readonly flush: () => void;
  /**
   * For signing out: rolls back all that waits and removes all that is stored under the key, in
   * every tab.
   */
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
  const box = new OutboxEngine(engine, readOptions(engine, options));
  const lists = new WeakMap<object, OutboxItem[]>();
  const items = (): OutboxItem[] =>
    ensure(lists, box.queue.shown, () => box.queue.shown.map(describeItem));
  /** A server has no outbox, so an element that hydrates must render `onServer` too. */
  const read = <T>(value: () => T, onServer: T): T =>
    tracked(box.queue, () => (runningView.firstRender ? onServer : value()));

  return {
    ready: box.ready,
    get status() {
      return read(() => box.status, "idle");
    },
    get error() {
      return read(() => box.sender.error, undefined);
    },
    get items() {
      return read(items, NONE) as never[];
    },
    get refused() {
      return read(() => box.refusals.list, NONE) as never[];
    },
    flush: () => box.flush(),
    clear: () => box.clear(),
    detach: () => box.detach(),
  };
}

function describeItem(item: Item): OutboxItem {
  const run = item.run!;
  return {
    uuid: item.uuid,
    action: run.action as never,
    isSent: !item.isUnsent,
    cancel: () => run.abort(),
  };
}

function readOptions<M extends Module>(
  engine: StoreEngine,
  options: OutboxOptions<M>,
): EngineOptions {
  checkKeyAndVersion("outbox", options, "its actions");
  const { key, version, actions, migrate, lane, merge, refused } = options;
  const { transient = isTransient, share = false } = options;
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
  return {
    key,
    version,
    names,
    migrate,
    transient,
    share,
    lane,
    merge,
    keepsRefused,
  } as EngineOptions;
}
