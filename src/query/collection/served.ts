import type { Tree } from "../../model/tree.js";
import type { Definition } from "../resource/define.js";
import type { Entry } from "../resource/entry.js";
import { servedWith, server } from "../served.js";
import { mapLeaves, mapRows } from "./leaves.js";
import type { Rules } from "./list.js";

/** One call of `in`. */
export interface Binding {
  readonly definition: Definition;
  readonly rules: Rules;
}

/** A row as a server renders it, and as the browser must draw it first: made of that request's data alone. */
export function servedRow(bindings: readonly Binding[], id: unknown): Tree | undefined {
  const request = server.request?.();
  let row: Tree | undefined;
  for (const { definition, rules } of bindings) {
    const all = request
      ? [...request.shown.values()].map(
          ({ target, data }) => (target as Entry).home === definition && data,
        )
      : [...definition.ledger().slots.keys()].map((hash) => servedWith(hash)?.data.get(hash));
    const merge = (copy: Tree): Tree => {
      if (String(copy[rules.key]) === String(id)) row = row ? { ...row, ...copy } : copy;
      return copy;
    };
    for (const data of all) mapLeaves(data, rules.keys, (leaf) => mapRows(leaf, merge));
  }
  return row;
}
