import { State } from "./marks.js";

/** What `pending` does while a recipe runs. */
type Marker = (value: unknown, flags: number) => unknown;

let marker: Marker | undefined;

/** Marks the place where a recipe stores `value`, and gives the value back. */
export function pending<T>(value: T, state: State = State.Pending): T {
  if (!marker) throw new Error("pending() marks a place in the model, so call it in a recipe.");
  return marker(value, state | State.Pending) as T;
}

export function withMarker<T>(next: Marker, fn: () => T): T {
  const outer = marker;
  marker = next;
  try {
    return fn();
  } finally {
    marker = outer;
  }
}
