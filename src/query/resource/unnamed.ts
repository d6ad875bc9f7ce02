/** An entry that has a temporary id among its arguments, until the server has named it. */
import type { Ids } from "../../action/seams.js";
import type { Entry } from "./entry.js";
import type { Slot } from "./slot.js";

/** Whoever holds on to this has the entry of the real id, once there is one. */
export function standIn(entry: Entry, ids: Ids, entryFor: (...args: unknown[]) => Entry): Entry {
  const present = (): Entry => (ids.isUnnamed(entry.args) ? entry : entryFor(...entry.args));
  const load = async (): Promise<unknown> => {
    await new Promise<void>((named, fallen) => ids.whenNamed(entry.args, named, fallen));
    return entryFor(...entry.args).load();
  };
  return new Proxy(entry, {
    get(_, key: keyof Entry) {
      if (key === "load") return load;
      // It may be called long after it was destructured.
      return /^(produce|receive|invalidate|more|previous)$/.test(String(key))
        ? (argument: never) => (present()[key] as (argument: never) => unknown)(argument)
        : present()[key];
    },
  });
}

/** Once the id is real, hands that entry what this one was given, and the edits that it has finished. */
export function handOver(slot: Slot<Entry>, ids: Ids, slotFor: (args: unknown[]) => Slot): void {
  const { args } = slot.target;
  const hand = (): void => {
    const heir = slotFor(args);
    if (heir === slot) return;
    heir.edits.all.unshift(...slot.edits.all.filter(({ ended }) => ended));
    if (heir.data !== undefined || slot.data === undefined) return;
    heir.revise(ids.translate(slot.data));
    heir.invalidate();
  };
  ids.whenNamed(args, hand);
}
