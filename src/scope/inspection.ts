/**
 * What add-ons tell the inspector. All copies of Marea on a page share this registry. It holds
 * everything weakly, and keeps no events while the inspector is closed.
 */
import { callEach } from "../action/notify.js";

export type InspectionEvent =
  /** An entry has decided what to do with a response. */
  | { type: "response"; bridge: object; verdict: string }
  /** A collection has ignored a response's value for a field that is being saved. */
  | { type: "field"; key: string; field: string };

export interface Inspectable {
  readonly kind: string;
}

/** A request that Marea makes by itself: a resource's load, or a call to the server of a `sync`. */
export type RequestKind = "load" | "change";

interface Registry {
  /** Set while the inspector is open. It may delay or fail the request. */
  simulate?: (kind: RequestKind, send: () => unknown) => Promise<unknown>;
  readonly listeners: Set<(event: InspectionEvent) => void>;
  readonly inspectables: Set<WeakRef<Inspectable>>;
}

const REGISTRY = Symbol.for("marea.inspection");

export function inspectionRegistry(): Registry {
  const root = globalThis as { [REGISTRY]?: Registry };
  root[REGISTRY] ??= { listeners: new Set(), inspectables: new Set() };
  return root[REGISTRY];
}

export function tellInspector(event: InspectionEvent): void {
  callEach(inspectionRegistry().listeners, event);
}

/** Sends a request through the inspector's pretend network, if that is open. */
export function sendInspected(kind: RequestKind, send: () => unknown): unknown {
  const { simulate } = inspectionRegistry();
  return simulate ? simulate(kind, send) : send();
}

let cleanup: FinalizationRegistry<WeakRef<Inspectable>> | undefined;

/** Lets an inspector that opens later find a resource, a collection or an outbox. */
export function registerForInspection(inspectable: Inspectable): void {
  const { inspectables } = inspectionRegistry();
  const reference = new WeakRef(inspectable);
  inspectables.add(reference);
  cleanup ??= new FinalizationRegistry((collected) => inspectables.delete(collected));
  cleanup.register(inspectable, reference);
}
