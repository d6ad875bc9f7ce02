import { Boundary } from "../model/mutation.js";
import type { StoreEngine } from "../store/store-engine.js";

/**
 * Draws a view. If that throws, reports it once and draws again, with the boundary in its error
 * state so that the view can show a fallback. Gives `undefined` if nothing could be drawn.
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
    // An error handler may have recovered too soon. Left so, this would fail and report for ever.
    meta.boundary = Boundary.Error;
    return undefined;
  }
}
