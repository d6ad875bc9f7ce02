import { isServer } from "lit";
import type { Host } from "../store/host.js";
import { type Facet, type Scope, createScope, page } from "../scope/scope.js";
import { scopeAround } from "./scope.js";

/** An element, as its store sees it. */
export class ElementHost implements Host {
  readonly inert: boolean;
  readonly #scopes: Record<Facet, Scope>;

  constructor(
    readonly target: HTMLElement,
    readonly label: string,
  ) {
    // A DOM such as jsdom runs in Node too. Only the stand-in of Lit's renderer has no tree.
    this.inert = isServer && !("parentNode" in target);
    const scope = this.inert ? createScope() : page;
    this.#scopes = { broadcast: scope, regulator: scope };
  }

  /** Once it has left the page, what it still has in flight belongs to its last scope. */
  scope(facet: Facet): Scope {
    if (this.target.isConnected) this.#scopes[facet] = scopeAround(this.target, facet);
    return this.#scopes[facet];
  }
}
