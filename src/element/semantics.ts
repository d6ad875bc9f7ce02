import type { Tree } from "../model/tree.js";
import { Watcher } from "../reads/watcher.js";
import type { Connector } from "./connector.js";

/** Keeps an element's ARIA properties and custom states up to date, through its `ElementInternals`. */
export class Semantics {
  /** They may read other things than the view does. */
  readonly watcher: Watcher;
  readonly #states = new Set<string>();
  /** The keys that `aria` and `states` last gave. One that is left out is unset. */
  #given: [aria: Tree, states: Tree] = [{}, {}];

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

  update(): void {
    const { definition, engine } = this.connector;
    const { aria, states } = definition;
    if (!(aria || states) || engine.inert) return;
    this.connector.guard("marea/aria", () => {
      const [oldAria, oldStates] = this.#given;
      const [nowAria, nowStates] = (this.#given = this.watcher.track(() => [
        { ...aria?.(engine.self) },
        { ...states?.(engine.self) },
      ]));
      const internals = this.element.attachInternals();
      // The DOMs that unit tests use have no states, and jsdom's ARIA properties throw.
      if (!internals.states) return;
      for (const key in { ...oldAria, ...nowAria }) {
        const value = (nowAria as Tree)[key] ?? null;
        Reflect.set(internals, key, typeof value === "object" ? value : String(value));
      }
      for (const name in { ...oldStates, ...nowStates }) this.setState(name, !!nowStates[name]);
    });
  }
}
