import {
  type Module,
  type Store,
  checkPick,
  engineOf,
  isCommit,
  isPage,
  registerRestoredStore,
  rememberServedState,
} from "../extension.js";
import { checkKeyAndVersion } from "../storage/options.js";
import { PageListener } from "./page-listener.js";
import { PersistedModel } from "./persisted-model.js";

/** How long a change may wait for others to be written with it. */
const BATCH_MS = 200;

export interface PersistOptions<Model> {
  /** The name that the model is stored under. */
  key: string;
  /** The version of your model. Raise it when stored data needs `migrate`. */
  version: number;
  /** Turns what an older version stored into what this one expects. */
  migrate?: (stored: Record<string, unknown>, storedVersion: number) => Partial<Model>;
  /** The keys of the model to store. All by default. */
  pick?: readonly (keyof Model)[];
  /** `localStorage` by default. It must be synchronous. */
  storage?: Pick<Storage, "getItem" | "setItem">;
}

/**
 * Loads what is stored over a store's model, and from then on stores its confirmed state.
 * Returns a function that writes what is waiting and detaches.
 *
 * @example
 * persist(basket, { key: "basket", version: 1, pick: ["items"] });
 */
export function persist<M extends Module>(
  store: Store<M>,
  options: PersistOptions<M["Model"]>,
): () => void {
  const engine = engineOf("persist", store);
  checkKeyAndVersion("persist", options);
  const { key, version, migrate, pick, storage } = options;
  checkPick("persist", pick);
  // A server has no storage of the user's.
  if (!storage && !isPage()) return () => {};

  // Even naming `localStorage` throws where it is forbidden.
  const open = (): NonNullable<typeof storage> => storage ?? localStorage;
  const persisted = new PersistedModel(store as unknown as Store, {
    key,
    version,
    migrate,
    pick,
    storage: open,
  });
  let timer: ReturnType<typeof setTimeout> | undefined;

  const flush = (): void => {
    clearTimeout(timer);
    timer = undefined;
    persisted.save();
  };

  // An element that hydrates must first render what the server did.
  engine.whenLive(() => {
    rememberServedState(engine);
    persisted.load();
  });
  const page = new PageListener(persisted, registerRestoredStore(engine));
  const stop = store.observe((activity) => {
    const { type } = activity;
    if (type === "dispose") page.stop();
    else if (!/restore|reset|identify/.test(type) && !isCommit(activity)) return;
    // Once the page is hidden, a timer may never fire. And no later page would know the real id.
    if (page.stopped || type === "identify" || globalThis.document?.visibilityState === "hidden")
      flush();
    else timer ??= setTimeout(flush, BATCH_MS);
  });

  return () => {
    stop();
    page.stop();
    flush();
  };
}
