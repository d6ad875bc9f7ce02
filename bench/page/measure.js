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

/**
 * Milliseconds for one kind of work, by peer and size. `prepare(count, peer)` gives the `work` to time,
 * a check that it `holds`, and perhaps a `tidy` and a `store` to dispose of.
 */
export async function atBothSizes(
  name,
  [size, prepare, larger = size * 10],
  peers = { Marea: {} },
  rounds = 15,
  warmUp = 5,
) {
  addEventListener("marea-error", (event) => event.preventDefault());
  const sampler = (count, peer) => async () => {
    const { store, work, holds, tidy } = await prepare(count, peer);
    await pause();
    globalThis.gc({ type: "minor" });
    const start = performance.now();
    await work();
    const elapsed = performance.now() - start;
    await pause();
    check(holds(), name);
    await tidy?.();
    store?.dispose();
    return [elapsed];
  };
  const samplers = Object.entries(peers).flatMap(([title, peer]) =>
    [size, larger].map((count) => [`${title} ${count}`, sampler(count, peer)]),
  );
  const times = await interleave(Object.fromEntries(samplers), rounds, warmUp);
  const both = (title) => [title, [size, larger].map((count) => times[`${title} ${count}`][0])];
  return { sizes: [size, larger], times: Object.fromEntries(Object.keys(peers).map(both)) };
}
