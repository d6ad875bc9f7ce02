import type { Tree } from "../../extension.js";
import type { ResourceDefinition } from "../resource/define.js";
import type { Entry } from "../resource/entry.js";
import { servedDataFor, server } from "../served.js";
import type { BindingOptions } from "./list-rules.js";
import { mapLeaves, mapRows } from "./paths.js";

/** One call of `in`. */
export interface BoundResource {
  readonly definition: ResourceDefinition;
  readonly options: BindingOptions;
}

/** A row as a server renders it, and as the browser must render it first: from that request's data alone. */
export function servedRow(resources: readonly BoundResource[], id: unknown): Tree | undefined {
  let row: Tree | undefined;
  for (const { definition, options } of resources) {
    const merge = (copy: Tree): Tree => {
      if (String(copy[options.key]) === String(id)) row = row ? { ...row, ...copy } : copy;
      return copy;
    };
    for (const data of servedDataOf(definition)) {
      mapLeaves(data, options.path, (leaf) => mapRows(leaf, merge));
    }
  }
  return row;
}

function servedDataOf(definition: ResourceDefinition): unknown[] {
  const request = server.request?.();
  if (!request) {
    const hashes = [...definition.store().bridges.keys()];
    return hashes.map((hash) => servedDataFor(hash)?.data.get(hash));
  }
  return [...request.shown.values()]
    .filter(({ spec }) => (spec as Entry).resource === definition)
    .map(({ data }) => data);
}
