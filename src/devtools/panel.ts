import type { Activity } from "../action/activity.js";
import { WITH_GUESTS } from "../action/engine.js";
import { Reason } from "../action/outcome.js";
import type { StoreEngine } from "../store/store-engine.js";
import type { Store } from "../store/store.js";
import { plain } from "./plain.js";

interface PanelMessage {
  type: string;
  payload?: { type?: string; status?: boolean };
  state?: string;
}

interface Connection {
  init(state: unknown): void;
  send(action: { type: string; payload?: unknown }, state: unknown): void;
  subscribe(listener: (message: PanelMessage) => void): unknown;
  unsubscribe(): void;
  error(message: string): void;
}

export interface Extension {
  connect(options: object): Connection;
}

/** How many actions the panel lists. */
export const MAX_AGE = 50;
const ENDINGS = { done: "commit", failed: "fail", aborted: "abort" };

/** Sends one store's activity to the extension's panel, and carries out the panel's commands. */
export class DevToolsPanel {
  /** The listed models by their JSON. The panel sends back JSON, which has lost its dates and maps. */
  readonly #models = new Map<string, object>();
  readonly #firstModel: object;
  /** The model at the top of the panel's list. */
  #baseModel!: object;
  #lastSent?: object;
  #isJumping = false;
  #isPaused = false;
  /** A start waits for the action's first mutations, so that the panel shows the optimistic state. */
  #starting?: { id: number; type: string; payload: unknown; model: object };
  readonly #stopObserving: () => void;

  constructor(
    private readonly store: Store,
    private readonly engine: StoreEngine,
    private readonly connection: Connection,
  ) {
    this.#firstModel = store.model;
    this.#restartList();
    connection.subscribe((message) => this.#onMessage(message));
    this.#stopObserving = store.observe((activity) => this.#onActivity(activity));
  }

  detach(): void {
    this.#stopObserving();
    this.#sendStart();
    this.connection.unsubscribe();
  }

  /** Remembers a model, and returns it as plain data. */
  #remember(model: object): unknown {
    const models = this.#models;
    const state = plain(model);
    const text = JSON.stringify(state);
    models.delete(text);
    models.set(text, model);
    if (models.size > MAX_AGE + 2) models.delete(models.keys().next().value!);
    return state;
  }

  #recall(json: string): object {
    const parsed = JSON.parse(json) as object;
    return this.#models.get(JSON.stringify(parsed)) ?? parsed;
  }

  /** The panel records again after this, even if it was paused. */
  #restartList(): void {
    this.#isPaused = false;
    this.#baseModel = this.store.model;
    this.connection.init(this.#remember(this.#baseModel));
  }

  #jumpTo(model: object): void {
    this.#isJumping = true;
    try {
      // That model already shows what was in flight at its time, and must show nothing else.
      // Aborting an outbox's action would delete it from storage, so those stay.
      this.engine.abort((run) => !run.stored, Reason.Aborted, WITH_GUESTS);
      this.store.restore(model);
    } finally {
      this.#isJumping = false;
    }
  }

  #send(type: string, payload: unknown, model: object = this.store.model): void {
    this.#lastSent = model;
    if (this.#isPaused) return;
    this.connection.send({ type, payload: plain(payload) }, this.#remember(model));
  }

  #sendStart(model = this.#starting?.model): void {
    if (this.#starting) this.#send(this.#starting.type, this.#starting.payload, model);
    this.#starting = undefined;
  }

  #onActivity(activity: Activity): void {
    if (activity.type === "invoke" || this.#isJumping) return;
    const isFirstMutation = activity.type === "mutate" && activity.id === this.#starting?.id;
    this.#sendStart(isFirstMutation ? this.store.model : undefined);
    if (activity.type === "reset" || activity.type === "restore") {
      this.#send(`marea/${activity.type}`, undefined);
    }
    if (!("id" in activity)) return;
    const { id, type, action, outcome } = activity;
    const name = String(action[0]);
    const payload = action[1];
    if (type === "start") {
      this.#starting = { id, type: `${name}/start`, payload, model: this.store.model };
      queueMicrotask(() => this.#sendStart());
    } else if (type === "mutate" && !isFirstMutation && this.store.model !== this.#lastSent) {
      this.#send(`${name}/change`, payload);
    } else if (type === "commit") this.#send(`${name}/commit`, payload);
    else if (type === "end") this.#send(`${name}/${ENDINGS[outcome!.status]}`, payload);
  }

  #onMessage(message: PanelMessage): void {
    try {
      if (message.type === "DISPATCH") this.#carryOut(message);
      else if (message.type === "ACTION") this.#refuse("Dispatch");
    } catch (error) {
      this.connection.error(`Marea could not go to that state: ${String(error)}`);
    }
  }

  #carryOut({ payload, state }: PanelMessage): void {
    switch (payload?.type) {
      case "JUMP_TO_STATE":
      case "JUMP_TO_ACTION":
        return this.#jumpTo(this.#recall(state!));
      case "PAUSE_RECORDING":
        this.#isPaused = payload.status ?? !this.#isPaused;
        return;
      case "RESET":
        this.#jumpTo(this.#firstModel);
        return this.#restartList();
      case "ROLLBACK":
        // The panel commits by itself what is older than its list, so it knows best where that starts.
        this.#jumpTo(state ? this.#recall(state) : this.#baseModel);
        return this.#restartList();
      case "COMMIT":
        return this.#restartList();
      case "TOGGLE_ACTION":
        return this.#refuse("Skip");
      case "IMPORT_STATE":
        return this.#refuse("Import");
      case "REORDER_ACTION":
        return this.#refuse("Reorder");
    }
  }

  /** A panel that was opened after the page shows every button, whatever `features` says. */
  #refuse(command: string): void {
    this.connection.error(`${command} is not supported by Marea.`);
  }
}
