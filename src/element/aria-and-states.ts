import type { Tree } from "../model/tree.js";
import { Watcher } from "../reads/watcher.js";
import type { Connector } from "./connector.js";

/** Keeps an element's ARIA properties and custom states up to date, through its `ElementInternals`. */
export class AriaAndStates {
  /**
   * `aria` and `states` may read other things than the view does, so they have their own watcher.
   */
  readonly watcher: Watcher;
  readonly #states = new Set<string>();
  /** What `aria` and `states` last returned. A key that is left out next time is unset. */
  #given: { aria: Tree; states: Tree } = { aria: {}, states: {} };

  constructor(
    private readonly element: HTMLElement,
    private readonly connector: Pick<Connector, "definition" | "engine" | "guard">,
    schedule: () => void,
  ) {
    this.watcher = new Watcher(schedule);
  }

  setState(name: string, isOn: boolean): void {
    if (isOn === this.#states.has(name)) return;
    for (const states of [this.#states, this.element.attachInternals().states])
      states?.[isOn ? "add" : "delete"](name);
  }

  /** Writes attributes, as Lit's renderer does for `ElementInternals`. Hydrating removes them again. */
  #writeOnServer(): void {
    const { element, connector } = this;
    connector.guard("marea/aria", () => {
      for (const [key, value] of Object.entries(
        connector.definition.aria?.(connector.engine.self) ?? {},
      )) {
        const name = key.replace(/^aria/, "aria-").toLowerCase();
        if (value == null || typeof value === "object" || element.hasAttribute(name)) continue;
        element.setAttribute(name, String(value));
        element.setAttribute(`hydrate-internals-${name}`, String(value));
      }
    });
  }

  update(): void {
    const { definition, engine } = this.connector;
    const { aria, states } = definition;
    if (engine.inert) return this.#writeOnServer();
    if (!aria && !states) return;
    this.connector.guard("marea/aria", () => {
      const old = this.#given;
      const now = this.watcher.track(() => ({
        aria: { ...aria?.(engine.self) } as Tree,
        states: { ...states?.(engine.self) },
      }));
      this.#given = now;
      const internals = this.element.attachInternals();
      // The DOMs that unit tests use have no states, and jsdom's ARIA properties throw.
      if (!internals.states) return;
      for (const key in { ...old.aria, ...now.aria }) {
        const value = now.aria[key] ?? null;
        Reflect.set(internals, key, typeof value === "object" ? value : String(value));
      }
      for (const name in { ...old.states, ...now.states }) this.setState(name, !!now.states[name]);
    });
  }
}
