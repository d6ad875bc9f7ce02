const WORDS = [
  "tide",
  "harbour",
  "rope",
  "compass",
  "sail",
  "anchor",
  "chart",
  "keel",
  "buoy",
  "mast",
  "reef",
];

let ids = 0;

export function makeRows(count) {
  return Array.from({ length: count }, () => {
    const id = ++ids;
    return { id, label: `${WORDS[id % 11]} ${WORDS[(id * 7) % 9]} ${id}` };
  });
}
