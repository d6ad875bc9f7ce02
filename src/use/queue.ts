import { currentKey } from "../action/id-hooks.js";
import type { Flight, Middleware, Owner } from "../action/middleware.js";
import { ensure } from "../model/tree.js";

/** The flights of a lane in order, each with the effects that wait for its turn. */
type Lane = Map<Flight, (() => void)[]>;

interface Lanes {
  /** For `use.queue()`: one for each action name. */
  readonly byName: Map<unknown, Lane>;
  readonly byLane: Map<unknown, Lane>;
}

// Every `use.queue` shares these, which is how different actions meet in one lane.
const owners = /* @__PURE__ */ new WeakMap<Owner, Lanes>();

/**
 * Shows mutations at once, but has effects wait until the earlier actions of the lane have
 * ended, so that the server sees dispatch order. With no `lane`, each action name is one.
 *
 * @example
 * const rows = [use.queue("rows")];
 * create.controller<Module>(factory, { use: { [Events.Add]: rows, [Events.Rename]: rows } });
 */
export function queue<Payload>(
  lane?: string | ((payload: Payload) => unknown),
): Middleware<Payload> {
  const joined = new WeakMap<Flight, Lane>();
  return {
    name: "queue",

    start(flight, next) {
      // A restored action is older than all those in the lane.
      if (flight.restored) return next();
      const all = ensure(owners, flight.owner, () => ({ byName: new Map(), byLane: new Map() }));
      const lanes: Map<unknown, Lane> = lane === undefined ? all.byName : all.byLane;
      const id = typeof lane === "function" ? lane(flight.payload) : (lane ?? flight.name);
      const line = ensure(lanes, currentKey(lanes, id), (): Lane => new Map());
      joined.set(flight, line.set(flight, []));
      flight.on("end", () => {
        line.delete(flight);
        const [waiting] = line.values();
        const name = currentKey(lanes, id);
        if (!waiting && lanes.get(name) === line) lanes.delete(name);
        for (const go of waiting?.splice(0) ?? []) go();
      });
      next();
    },

    async effect(flight, attempt, next) {
      const line = joined.get(flight);
      const [first = flight] = line?.keys() ?? [];
      // An outbox orders its own actions. With a second order here, two actions could wait for each
      // other.
      const mayGo = first === flight || (first.stored && flight.stored);
      if (!mayGo) await new Promise<void>((go) => line!.get(flight)!.push(go));
      return next(attempt);
    },
  };
}
