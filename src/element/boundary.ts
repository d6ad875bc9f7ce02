import { Boundary } from "../model/mutation.js";
import type { StoreEngine } from "../store/store-engine.js";

/**
 * Renders a view. If the view throws, this reports the error once and renders again with the
 * boundary in its error state, so that the view can show a fallback. Returns `undefined` if both
 * attempts throw.
 */
export function withBoundary<T>(engine: StoreEngine, draw: () => T): T | undefined {
  const { meta } = engine.timeline;
  try {
    return draw();
  } catch (error) {
    if (meta.boundary === Boundary.Error) return undefined;
    meta.boundary = Boundary.Error;
    engine.report("marea/view", error, () => {
      meta.boundary = Boundary.Default;
      engine.notify();
    });
  }
  try {
    return draw();
  } catch {
    // An error handler has reset the boundary too soon. Without this, the view would fail and
    // report for ever.
    meta.boundary = Boundary.Error;
    return undefined;
  }
}
