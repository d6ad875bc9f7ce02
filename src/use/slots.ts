import { ensure } from "../model/tree.js";
import type { Flight, Owner } from "../action/middleware.js";
import { keyIn } from "../action/seams.js";
import type { Name } from "../action/name.js";

/** Picks the id under which a dispatch is treated on its own, such as its row's. */
export type Key<Payload> = (payload: Payload) => unknown;

/** A place to keep one value. Setting `undefined` frees it. */
export interface Slot<T> {
  value: T | undefined;
}

/** Gives each owner, action name and key a slot of its own. */
export function slots<T, Payload>(key?: Key<Payload>): (flight: Flight<Payload>) => Slot<T> {
  const owners = new WeakMap<Owner, Map<Name, Map<unknown, T>>>();
  return ({ owner, name, payload }) => {
    const names = ensure(owners, owner, () => new Map<Name, Map<unknown, T>>());
    const values = ensure(names, name, () => new Map<unknown, T>());
    const id = key?.(payload);
    return {
      get value() {
        return values.get(keyIn(values, id));
      },
      set value(value) {
        if (value === undefined) values.delete(keyIn(values, id));
        else values.set(keyIn(values, id), value);
      },
    };
  };
}

/** Puts a flight in a slot until it ends. */
export function occupy<F extends Flight>(slot: Slot<F>, flight: F): void {
  slot.value = flight;
  flight.on("end", () => {
    if (slot.value === flight) slot.value = undefined;
  });
}
