import { isServerElement } from "../environment.js";
import { type Facet, type Scope, createScope, page } from "../scope/scope.js";
import type { Host } from "../store/host.js";
import { scopeAround } from "./scope.js";

/** An element, as its store sees it. */
export class ElementHost implements Host {
  readonly inert: boolean;
  readonly #scopes: Record<Facet, Scope>;

  constructor(
    readonly target: HTMLElement,
    readonly label: string,
  ) {
    this.inert = isServerElement(target);
    const scope = this.inert ? createScope() : page;
    this.#scopes = { broadcast: scope, regulator: scope };
  }

  /** After the element has left the page, its actions in flight stay in its last scope. */
  scope(facet: Facet): Scope {
    if (this.target.isConnected) this.#scopes[facet] = scopeAround(this.target, facet);
    return this.#scopes[facet];
  }
}
