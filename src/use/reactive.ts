import type { Inputs, Middleware } from "../action/middleware.js";
import { reportErrors } from "./internals.js";

/**
 * Dispatches the action on mount, and whenever a value in `deps` changes.
 *
 * @example
 * const autosave = [
 *   use.reactive(({ model }) => [model.text], ({ model }) => model.text, { initial: false }),
 *   use.debounce(500),
 * ];
 */
export function reactive<Payload, I = Inputs>(
  deps: (inputs: I) => readonly unknown[],
  payload?: (inputs: I) => NoInfer<Payload>,
  { initial = true }: { initial?: boolean } = {},
): Middleware<Payload, I> {
  const read = (inputs: I): readonly unknown[] => {
    const values = deps(inputs);
    if (Array.isArray(values)) return [...values];
    throw new TypeError("use.reactive: deps must return an array of values.");
  };
  return {
    name: "reactive",
    mount(owner, name) {
      let last = read(owner.inputs);
      const dispatch = (): void =>
        void owner.dispatch(payload ? [name, payload(owner.inputs)] : [name]);
      const stop = owner.watch(() => {
        const now = read(owner.inputs);
        if (now.length === last.length && now.every((value, i) => Object.is(value, last[i])))
          return;
        last = now;
        reportErrors(owner, name, dispatch);
      });
      owner.signal.addEventListener("abort", stop);
      if (initial) dispatch();
    },
  };
}
