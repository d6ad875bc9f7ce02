/** An entry that has a temporary id among its arguments, such as the comments of a new issue. */
import { idHooks } from "../../extension.js";
import type { Entry } from "./entry.js";
import type { QueryBridge } from "./query-bridge.js";

const METHODS = /^(produce|receive|invalidate|more|previous)$/;

/** Wraps the entry, so that whoever keeps it has the entry of the real id once there is one. */
export function followRealId(entry: Entry, entryFor: (...args: unknown[]) => Entry): Entry {
  const ids = idHooks!;
  const currentEntry = (): Entry => (ids.holdsTempId(entry.args) ? entry : entryFor(...entry.args));
  const load = async (): Promise<unknown> => {
    await new Promise<void>((resolve, reject) => ids.whenIdentified(entry.args, resolve, reject));
    return entryFor(...entry.args).load();
  };
  return new Proxy(entry, {
    get(_, key: keyof Entry) {
      if (key === "load") return load;
      const failure = key === "status" || key === "error" ? ids.failureIn(entry.args) : undefined;
      if (failure) return key === "status" ? "error" : failure;
      if (!METHODS.test(String(key))) return currentEntry()[key];
      // A method may be called long after it was destructured.
      return (argument: never) => (currentEntry()[key] as (argument: never) => unknown)(argument);
    },
  });
}

/** Once the id is real, gives the entry of the real id this one's data and finished edits. */
export function handOverWhenReal(
  bridge: QueryBridge<Entry>,
  bridgeFor: (args: unknown[]) => QueryBridge,
): void {
  const ids = idHooks!;
  const { args } = bridge.spec;
  ids.whenIdentified(args, () => {
    const successor = bridgeFor(args);
    if (successor === bridge) return;
    successor.writes.all.unshift(...bridge.writes.all.filter(({ ended }) => ended));
    if (successor.data !== undefined || bridge.data === undefined) return;
    successor.setLocalData(ids.translate(bridge.data));
    successor.invalidate();
  });
}
