import type { Facet, Scope } from "../scope/scope.js";

/** What a store lives in: an element, or nothing but the page. */
export interface Host {
  /** How messages name it. */
  readonly label: string;
  /** Where its events are sent, if anywhere. */
  readonly target?: EventTarget & { readonly isConnected: boolean };
  /** Set on a server, where no effect or middleware runs and nothing is shared. */
  readonly inert?: boolean;
  scope(facet: Facet): Scope;
}
