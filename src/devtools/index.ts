import { Reason } from "../action/outcome.js";
import type { Module } from "../module.js";
import type { Activity } from "../action/activity.js";
import { engineOf } from "../store/check.js";
import type { Store } from "../store/store.js";
import { plain } from "./plain.js";

interface Message {
  type: string;
  payload?: { type?: string; status?: boolean };
  state?: string;
}

interface Connection {
  init(state: unknown): void;
  send(action: { type: string; payload?: unknown }, state: unknown): void;
  subscribe(listener: (message: Message) => void): unknown;
  unsubscribe(): void;
  error(message: string): void;
}

interface Extension {
  connect(options: object): Connection;
}

/** How many actions the panel lists. */
const MAX_AGE = 50;
const ENDINGS = { done: "commit", failed: "fail", aborted: "abort" };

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
  const extension = (globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: Extension })
    .__REDUX_DEVTOOLS_EXTENSION__;
  if (!extension) return () => {};
  const features = { pause: true, export: true, jump: true };
  const connection = extension.connect({ name, maxAge: MAX_AGE, features });

  // The panel sends a state back as JSON, which has lost its dates and maps. These have not.
  const models = new Map<string, object>();
  let base: object;
  let jumping = false;
  let paused = false;

  const remember = (model: object): unknown => {
    const state = plain(model);
    const text = JSON.stringify(state);
    models.delete(text);
    models.set(text, model);
    if (models.size > MAX_AGE + 2) models.delete(models.keys().next().value!);
    return state;
  };
  const init = (): void => connection.init(remember((base = store.model)));
  const jump = (model: object): void => {
    jumping = true;
    try {
      // The state has what was in flight at the time in it already, and nothing else.
      engine.abort(() => true, Reason.Aborted, true);
      store.restore(model);
    } finally {
      jumping = false;
    }
  };

  const send = (type: string, payload: unknown, model: object = store.model): void =>
    void (paused || connection.send({ type, payload: plain(payload) }, remember(model)));

  /** A start waits for the action's first mutations, so that the panel shows the optimistic state. */
  let starting: { id: number; type: string; payload: unknown; model: object } | undefined;
  const sendStart = (model = starting?.model): void => {
    if (starting) send(starting.type, starting.payload, model);
    starting = undefined;
  };

  const onActivity = (activity: Activity): void => {
    if (activity.type === "invoke" || jumping) return;
    sendStart(activity.type === "mutate" && activity.id === starting?.id ? store.model : undefined);
    if (activity.type === "reset" || activity.type === "restore") {
      send(`marea/${activity.type}`, undefined);
    }
    if (!("id" in activity)) return;
    const { id, type, action, outcome } = activity;
    const [name, payload] = [String(action[0]), action[1]];
    if (type === "start") {
      starting = { id, type: `${name}/start`, payload, model: store.model };
      queueMicrotask(() => sendStart());
    } else if (type === "commit") send(`${name}/commit`, payload);
    else if (type === "end") send(`${name}/${ENDINGS[outcome!.status]}`, payload);
  };

  const onMessage = ({ type, payload, state }: Message): void => {
    const command = type === "DISPATCH" ? payload?.type : undefined;
    const shown = (): object => {
      const parsed = JSON.parse(state!) as object;
      return models.get(JSON.stringify(parsed)) ?? parsed;
    };
    try {
      if (command === "JUMP_TO_STATE" || command === "JUMP_TO_ACTION") jump(shown());
      else if (command === "PAUSE_RECORDING") paused = payload!.status ?? !paused;
      else if (command === "RESET" || command === "ROLLBACK" || command === "COMMIT") {
        // The panel commits by itself what is older than its list, so it knows what to revert to.
        if (command !== "COMMIT") jump(command === "RESET" ? first : state ? shown() : base);
        init();
      }
    } catch (error) {
      connection.error(`Marea could not go to that state: ${String(error)}`);
    }
  };

  const first = store.model;
  init();
  connection.subscribe(onMessage);
  const stop = store.observe(onActivity);
  return () => {
    stop();
    sendStart();
    connection.unsubscribe();
  };
}
