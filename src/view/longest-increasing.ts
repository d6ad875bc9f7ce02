/**
 * The positions of a longest rising subsequence, in order. Negative values are passed over.
 * Among a list's rows, these are the ones that need not move.
 */
export function longestIncreasing(values: readonly number[]): number[] {
  /** For each length, the position at which the lowest run of that length ends. */
  const ends: number[] = [];
  const previous = values.slice();
  values.forEach((value, position) => {
    if (value < 0) return;
    let low = 0;
    let high = ends.length;
    if (high && values[ends[high - 1]!]! < value) low = high;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[ends[middle]!]! < value) low = middle + 1;
      else high = middle;
    }
    if (low) previous[position] = ends[low - 1]!;
    ends[low] = position;
  });
  for (let i = ends.length - 1; i > 0; i--) ends[i - 1] = previous[ends[i]!]!;
  return ends;
}
