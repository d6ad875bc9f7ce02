import type { Module } from "../module.js";
import { engineOf } from "../store/check.js";
import type { Store } from "../store/store.js";
import { DevToolsPanel, type Extension, MAX_AGE } from "./panel.js";

/**
 * Shows a store in the Redux DevTools extension, and lets it jump to a state.
 * Without the extension it does nothing. Returns a function that detaches.
 *
 * @example
 * devtools(basket, { name: "Basket" });
 */
export function devtools<M extends Module>(
  store: Store<M>,
  { name }: { name?: string } = {},
): () => void {
  const engine = engineOf("devtools", store);
  const root = globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: Extension };
  const extension = root.__REDUX_DEVTOOLS_EXTENSION__;
  if (!extension) return () => {};
  const features = { pause: true, export: true, jump: true };
  const connection = extension.connect({ name, maxAge: MAX_AGE, features });
  const panel = new DevToolsPanel(store as unknown as Store, engine, connection);
  return () => panel.detach();
}
