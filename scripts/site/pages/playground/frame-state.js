/** Keeps what an example's frame would lose at each run and reload. It is a text that only the frame reads. */
const keyOf = (example) => `marea-playground-frame ${example}`;

/** A browser may forbid storage, and it may be full. The example then just starts afresh. */
function withStorage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

export const readFrameState = (example) =>
  withStorage((storage) => storage.getItem(keyOf(example)));
export const writeFrameState = (example, text) =>
  withStorage((storage) => storage.setItem(keyOf(example), text));
export const forgetFrameState = (example) =>
  withStorage((storage) => storage.removeItem(keyOf(example)));
