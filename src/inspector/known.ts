import { inspectionRegistry } from "../scope/inspection.js";

/** The resources, collections, outboxes or sessions of `sync` that are on the page. */
export function known<T extends { kind: string }>(kind: T["kind"]): T[] {
  return [...inspectionRegistry().inspectables]
    .map((reference) => reference.deref())
    .filter((thing) => thing?.kind === kind) as T[];
}
