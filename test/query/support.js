import { collection, resource } from "marea/query";
import { afterTest, gate, makeStore } from "../support/index.js";
import { freshClient } from "../support/server.js";

/** A collection, with resources whose loads and writes a test answers by hand. */
export function setUp(options, resourceOptions) {
  const [client, loads] = [freshClient({ staleTime: Infinity }), []];
  const make = (name, more, kind = resource) =>
    kind(
      (...args) => ({
        queryKey: [name, ...args],
        queryFn: () => loads[loads.push(gate()) - 1].promise,
        ...more,
      }),
      { client, ...resourceOptions },
    );
  let pending;
  const store = makeStore({}, (actions) => {
    pending = actions.pending;
    return {
      *write({ first, wait, then }) {
        yield first;
        const answer = yield* actions.io(wait);
        return then?.(answer);
      },
    };
  });
  const write = (first, then) => {
    const held = gate();
    store.dispatch(["write", { first, then, wait: held.wait }]);
    return held;
  };
  return { client, loads, make, write, pending, rows: collection(options) };
}

export const ids = (list) => list.map(({ id }) => id).join("");
export const byId = (a, b) => a.id - b.id;

/** Follows an entry as a view does. */
export const watch = (entry) => afterTest(entry.subscribe(() => {}));
