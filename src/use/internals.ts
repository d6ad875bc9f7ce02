/** What the built-in middleware needs beyond the public interface. */
import type { Flight, Owner } from "../action/middleware.js";
import type { Name } from "../action/name.js";
import type { Run } from "../action/run.js";
import type { StoreOwner } from "../store/owner.js";

/** Calls `start` if an outbox needs a delayed flight to start now, so that no later action overtakes it. */
export function onHurry(flight: Flight, start: () => void): void {
  (flight as Run).on("hurry", start);
}

/** Runs a function of the user's that is no action. An error becomes a fault of the action `name`. */
export function reportErrors(owner: Owner<unknown>, name: Name, fn: () => void): void {
  try {
    fn();
  } catch (error) {
    (owner as StoreOwner).report(name, error);
  }
}
