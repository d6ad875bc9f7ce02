import type { Facet, Scope } from "../scope/scope.js";

/** What a store lives in: an element, or nothing but the page. */
export interface Host {
  /** How messages name the store. */
  readonly label: string;
  /** Where the store's events are dispatched, if anywhere. */
  readonly target?: EventTarget & { readonly isConnected: boolean };
  /** Set on a server, where no effect or middleware runs and nothing is shared. */
  readonly inert?: boolean;
  scope(facet: Facet): Scope;
}
