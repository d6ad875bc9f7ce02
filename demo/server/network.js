/** A network that is as slow and as unreliable as its settings say. */
export function createNetwork(seed = Date.now()) {
  const settings = {
    latency: 700,
    failureRate: 0,
    refusalRate: 0,
    dropRate: 0,
    failNext: false,
    secondUser: true,
  };

  // A linear congruential generator: one seed gives one series of faults.
  let state = seed >>> 0;
  const random = () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;

  return {
    settings,

    /** Takes the settings that it knows, if they are in range. */
    configure(changes) {
      for (const [name, most] of [
        ["latency", 10_000],
        ["failureRate", 1],
        ["refusalRate", 1],
        ["dropRate", 1],
      ]) {
        const value = changes[name];
        if (typeof value === "number" && value >= 0 && value <= most) settings[name] = value;
      }
      for (const name of ["failNext", "secondUser"])
        if (typeof changes[name] === "boolean") settings[name] = changes[name];
    },

    /** What will happen to one request. Each leg has its own delay, so requests overtake. */
    fate(method) {
      const leg = () => settings.latency * (0.25 + random() / 2);
      const refuse = method !== "GET" && (settings.failNext || random() < settings.refusalRate);
      if (refuse) settings.failNext = false;
      const drop = random() < settings.dropRate && (random() < 0.5 ? "request" : "response");
      return {
        there: leg(),
        back: leg(),
        refuse,
        fail: !refuse && random() < settings.failureRate,
        drop,
      };
    },
  };
}
