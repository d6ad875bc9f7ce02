/** Random choices that are the same for the same seed. */
export function dice(seed) {
  let state = Math.imul(seed, 2654435761) >>> 0;
  const random = () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return ((state ^ (state >>> 15)) >>> 0) / 2 ** 32;
  };
  return {
    random,
    chance: (probability) => random() < probability,
    pick: (items) => items[Math.floor(random() * items.length)],
  };
}
