import { outside } from "../action/call-context.js";
import { type Source, currentReads } from "./reads.js";

/** A Marea store, or a Redux store. */
export type Selectable<State> = Source & ({ getState(): State } | { readonly model: State });

/**
 * Derives one value from a store. A view that calls this runs again only when `equals` says that
 * the value has changed.
 *
 * @example
 * html`${select(basket, (model) => model.items.length)} items`;
 */
export function select<State, T>(
  source: Selectable<State>,
  selector: (state: State) => T,
  equals: (a: T, b: T) => boolean = Object.is,
): T {
  if (typeof source?.subscribe !== "function") {
    throw new TypeError("select() takes a Marea store or a Redux store.");
  }
  const read = (): State => ("getState" in source ? source.getState() : source.model);
  let seen = outside(read);
  const value = outside(() => selector(seen));

  const changed = (): boolean => {
    const state = read();
    try {
      if (state !== seen && !equals(value, selector(state))) return true;
    } catch {
      // The view will either not select this any more, or throw where its boundary can catch it.
      return true;
    }
    seen = state;
    return false;
  };
  currentReads()?.add({ changed: () => outside(changed) }, source);
  return value;
}
