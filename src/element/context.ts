import { ContextEvent, ContextProvider, ContextRoot, type Context } from "@lit/context";
import type { LitElement } from "lit";
import type { Tree } from "../model/tree.js";
import type { Module } from "../module.js";
import type { Self } from "../store/self.js";
import type { Definition } from "./options.js";

type Key = Context<unknown, unknown>;

const rooted = new WeakSet<Document>();

/**
 * The contexts that one element consumes. `ContextConsumer` would request an update on each
 * value, and so run a view that has not read it.
 */
export class Consumers {
  values: Tree = {};
  readonly #requests: (() => void)[] = [];
  readonly #stops = new Map<string, (() => void) | undefined>();

  constructor(element: HTMLElement, consume: Definition["consume"], onChange: () => void) {
    for (const [name, key] of Object.entries(consume)) {
      this.values[name] = undefined;
      const receive = (value: unknown, stop?: () => void): void => {
        // A nearer provider has taken over.
        if (this.#stops.get(name) !== stop) this.#stops.get(name)?.();
        this.#stops.set(name, stop);
        if (Object.is(this.values[name], value)) return;
        this.values = { ...this.values, [name]: value };
        onChange();
      };
      this.#requests.push(() => {
        root(element.ownerDocument);
        const subscribe = true;
        element.dispatchEvent(new ContextEvent(key, element, receive, subscribe));
        // No provider has answered, so the element has moved out from under its provider.
        if (!this.#stops.has(name)) receive(undefined);
      });
    }
  }

  connect(): void {
    for (const request of this.#requests) request();
  }

  disconnect(): void {
    for (const stop of this.#stops.values()) stop?.();
    this.#stops.clear();
  }
}

/** Has unanswered requests sent again when a provider is defined later. */
function root(document: Document): void {
  if (!rooted.has(document)) new ContextRoot().attach(document.documentElement);
  rooted.add(document);
}

/** The contexts that one element provides. */
export class Providers {
  readonly #providers = new Map<Key, ContextProvider<Key>>();

  constructor(private readonly element: LitElement) {}

  /** A provider is made with its first value, so that no consumer ever sees it empty. */
  update(provide: Definition["provide"], self: Self<Module>): void {
    for (const [context, select] of provide ?? []) {
      const initialValue = select(self);
      const provider = this.#providers.get(context);
      if (provider) provider.setValue(initialValue);
      else
        this.#providers.set(context, new ContextProvider(this.element, { context, initialValue }));
    }
  }
}
