import { State } from "./marks.js";

/** What `pending` does while a recipe runs. */
type Marker = (value: unknown, flags: number) => unknown;

let marker: Marker | undefined;

/** Marks the location where a recipe stores `value`, and returns the value. */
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

const unchanged: Marker = (value) => value;

/** Runs a recipe so that `pending` only returns its value. */
export function withoutMarking<T>(fn: () => T): T {
  return withMarker(unchanged, fn);
}
