/**
 * What add-ons tell a tool that watches the whole page, such as the inspector. All copies of Marea
 * share the witnesses, and with none there nothing is kept.
 */
import { callEach } from "../action/ambient.js";

export type Sighting =
  /** An entry has judged an answer, or has been opened if there is no verdict. */
  | { type: "answer"; slot: object; verdict?: string }
  /** A collection has kept a field's value against an answer. */
  | { type: "field"; key: string; field: string };

/** What is alive, by kind. It is held weakly. */
export interface Witnesses {
  readonly listeners: Set<(sighting: Sighting) => void>;
  readonly known: Set<WeakRef<{ readonly kind: string }>>;
}

const WITNESSES = Symbol.for("marea.witnesses");

export const witnesses = (): Witnesses =>
  ((globalThis as { [WITNESSES]?: Witnesses })[WITNESSES] ??= {
    listeners: new Set(),
    known: new Set(),
  });

export function announce(sighting: Sighting): void {
  callEach(witnesses().listeners, sighting);
}

let registry: FinalizationRegistry<WeakRef<{ readonly kind: string }>> | undefined;

/** Lets a tool that opens later find a resource's ledger, a collection's table or an outbox. */
export function introduce(thing: { readonly kind: string }): void {
  const { known } = witnesses();
  const reference = new WeakRef(thing);
  known.add(reference);
  (registry ??= new FinalizationRegistry((gone) => known.delete(gone))).register(thing, reference);
}
