let last = 0;

/** The wall clock in milliseconds, except that it rises with each call: no two moments are one. */
export function now(after = 0): number {
  return (last = Math.max(Date.now(), last + 1 / 1024, after + 1 / 1024));
}
