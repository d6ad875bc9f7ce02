/** Makes `api` the global `Marea`, for a classic script. */
export function expose(api: object): void {
  const root = globalThis as { Marea?: unknown };
  const previous = root.Marea;
  const Marea = {
    ...api,
    /** Gives the global name back to what had it before, and returns this copy. */
    noConflict(): unknown {
      if (root.Marea === Marea) root.Marea = previous;
      return Marea;
    },
  };
  root.Marea = Marea;
}
