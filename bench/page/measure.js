export const pause = () => new Promise((resolve) => setTimeout(resolve));

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function check(happened, what) {
  if (!happened) throw new Error(`The benchmark did not do its work: ${what}.`);
}

/**
 * Calls each sampler in turn, starting with another one in each round, and gives the medians of
 * what they return. The first `warmUp` rounds are not counted.
 */
export async function interleave(samplers, rounds, warmUp) {
  const names = Object.keys(samplers);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < warmUp + rounds; round++) {
    for (let i = 0; i < names.length; i++) {
      const name = names[(round + i) % names.length];
      const sample = await samplers[name]();
      if (round >= warmUp) samples[name].push(sample);
    }
  }
  const medians = (list) =>
    list[0].map((_, column) => median(list.map((sample) => sample[column])));
  return Object.fromEntries(names.map((name) => [name, medians(samples[name])]));
}

/** Milliseconds from the change until the DOM holds it, and until it has been laid out too. */
export async function time(app, change) {
  document.body.getBoundingClientRect();
  await pause();
  globalThis.gc({ type: "minor" });
  const start = performance.now();
  change();
  await app.rendered?.();
  const script = performance.now() - start;
  document.body.getBoundingClientRect();
  return [script, performance.now() - start];
}
