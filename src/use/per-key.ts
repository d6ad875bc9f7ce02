import { currentKey } from "../action/id-hooks.js";
import type { Flight, Owner } from "../action/middleware.js";
import type { Name } from "../action/name.js";
import { ensure } from "../model/tree.js";

/** Picks the id under which a dispatch is treated on its own, such as its row's. */
export type Key<Payload> = (payload: Payload) => unknown;

/** Holds one value. Setting `undefined` frees it. */
export interface Cell<T> {
  value: T | undefined;
}

/** Gives each owner, action name and key a cell of its own. */
export function cellPerKey<T, Payload>(key?: Key<Payload>): (flight: Flight<Payload>) => Cell<T> {
  const owners = new WeakMap<Owner, Map<Name, Map<unknown, T>>>();
  return ({ owner, name, payload }) => {
    const names = ensure(owners, owner, () => new Map<Name, Map<unknown, T>>());
    const values = ensure(names, name, () => new Map<unknown, T>());
    const id = key?.(payload);
    return {
      get value() {
        return values.get(currentKey(values, id));
      },
      set value(value) {
        if (value === undefined) values.delete(currentKey(values, id));
        else values.set(currentKey(values, id), value);
      },
    };
  };
}

/** Puts a flight in a cell until it ends. */
export function holdUntilEnd<F extends Flight>(cell: Cell<F>, flight: F): void {
  cell.value = flight;
  flight.on("end", () => {
    if (cell.value === flight) cell.value = undefined;
  });
}
