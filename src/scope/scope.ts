import type { AnyAction, Name } from "../action/name.js";
import type { Outcome } from "../action/outcome.js";

/** The two things that a scope can isolate. */
export type Facet = "broadcast" | "regulator";

/** An element or a store, as the others on the page see it. */
export interface Member {
  scope(facet: Facet): Scope;
  /** Runs a distributed action, if it has a handler for it. */
  receive(action: AnyAction, signal?: AbortSignal): Promise<Outcome> | undefined;
  abort(matches: (run: { readonly name: Name }) => boolean): void;
}

/** A policy, and when it was made. */
export interface Rule {
  readonly allow: boolean;
  readonly order: number;
}

/** What the members of the page, or of one `<marea-scope>`, have in common. */
export interface Scope {
  readonly retained: Map<string, AnyAction>;
  /** By action name. The rule for all actions is under `undefined`. */
  readonly rules: Map<Name | undefined, Rule>;
  /** Rules that hold for one member alone. */
  readonly ownRules: WeakMap<object, Map<Name, Rule>>;
  ruleCount: number;
}

/**
 * All copies of Marea on a page share one of these, so they must agree on its shape:
 * a later version may add to it, and may change nothing.
 */
interface Page extends Scope {
  /** The mounted members that handle a distributed action. */
  readonly receivers: Set<Member>;
  /** The members with an action in flight. Other members are not held, and can be collected. */
  readonly busy: Set<Member>;
  readonly listeners: Map<string, Set<(payload: unknown) => void>>;
  /** The scope of each `<marea-scope>`. */
  readonly scopes: WeakMap<object, Scope>;
}

export function createScope(): Scope {
  return { retained: new Map(), rules: new Map(), ownRules: new WeakMap(), ruleCount: 0 };
}

const PAGE = Symbol.for("marea.page");

export const page: Page = ((globalThis as { [PAGE]?: Page })[PAGE] ??= {
  ...createScope(),
  receivers: new Set(),
  busy: new Set(),
  listeners: new Map(),
  scopes: new WeakMap(),
});
