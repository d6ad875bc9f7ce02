let last = 0;

/**
 * The wall clock in milliseconds, except that each call returns more than the last, and more than
 * `after`.
 */
export function now(after = 0): number {
  last = Math.max(Date.now(), last + 1 / 1024, after + 1 / 1024);
  return last;
}

/** When Marea was loaded. Whatever happens on this page has a later time. */
export const PAGE_START: number = now();
