/** The temporary ids that this page knows. */
import {
  type MutationTarget,
  type Run,
  type Source,
  callEach,
  ensure,
  listen,
  now,
} from "../extension.js";
import { type Id, mayBeTempId, stayAbove } from "./generate.js";

/** An id is `"failed"` when its creation was rolled back. A retry makes it `"pending"` again. */
export type IdStatus = "pending" | "identified" | "failed";

/** How many ids are remembered after they were identified or have failed. */
const MAX_SETTLED = 1000;

const byText = new Map<string, TempId>();
const settled = new Set<TempId>();
const targetReferences = new WeakMap<MutationTarget, WeakRef<MutationTarget>>();

export const registry = {
  /** Goes up whenever an id is made or changes its status, which outdates cached searches. */
  version: 0,
  /** How many ids have no real id, and how many of those may still get one. */
  unidentified: 0,
  pending: 0,
  /** The top-level keys under which a model was seen to hold an id that may fail, or has. */
  keysWithIds: new Set<string>(),
  /** The `id` of the newest run when an id was last identified. Runs up to it may hold old models. */
  lastRunBeforeSwap: 0,
  get isEmpty(): boolean {
    return byText.size === 0;
  },
};

export class TempId implements Source {
  status: IdStatus = "pending";
  realId: unknown;
  /** When this page began to wait for the id. An action that had started by then does not wait. */
  createdAt = 0;
  /** The actions in flight that made the id or depend on it. */
  readonly runs = new Set<Run>();
  /** Weak, so that an id does not keep a removed element alive. */
  readonly #targets = new Set<WeakRef<MutationTarget>>();
  readonly #listeners = new Set<() => void>();

  constructor(readonly id: Id) {
    byText.set(String(id), this);
    registry.unidentified++;
    registry.pending++;
    registry.version++;
  }

  /** The stores and rows in which actions that have ended may have left the id. */
  get targets(): MutationTarget[] {
    return [...this.#targets].flatMap((reference) => reference.deref() ?? []);
  }

  addTarget(target: MutationTarget): void {
    this.#targets.add(ensure(targetReferences, target, () => new WeakRef(target)));
  }

  setStatus(status: IdStatus): void {
    if (status === "pending" && this.status === "failed") this.createdAt = now();
    if (status === "identified") registry.unidentified--;
    registry.pending += Number(status === "pending") - Number(this.status === "pending");
    this.status = status;
    registry.version++;
    settled.delete(this);
    if (status !== "pending") settled.add(this);
    if (settled.size > MAX_SETTLED) forgetOldest();
  }

  subscribe(listener: () => void): () => void {
    return listen(this.#listeners, listener);
  }

  /** Calls the listeners at once, even in a batch: some of them move data to the real id. */
  notify(): void {
    if (this.status === "identified") {
      this.runs.clear();
      this.#targets.clear();
    }
    callEach(this.#listeners, undefined);
  }
}

function forgetOldest(): void {
  const oldest = settled.values().next().value!;
  settled.delete(oldest);
  byText.delete(String(oldest.id));
  if (oldest.status === "failed") registry.unidentified--;
  if (!registry.unidentified) registry.keysWithIds.clear();
}

export const isIdentified = (temp: TempId | undefined): boolean => temp?.status === "identified";

/** A numeric id is also found by its digits, which is what a key or an attribute makes of it. */
export function findTempId(value: unknown): TempId | undefined {
  return mayBeTempId(value) ? byText.get(String(value)) : undefined;
}

/** Finds or registers an id that another page may have made. */
export function adoptTempId(id: Id): TempId {
  if (typeof id === "number") stayAbove(id);
  return findTempId(id) ?? new TempId(id);
}

/** The real id, as a text if the temporary one was found as a text. Any other value is returned. */
export function toRealId(value: unknown): unknown {
  const temp = findTempId(value);
  if (temp?.status !== "identified") return value;
  return typeof value === typeof temp.id ? temp.realId : String(temp.realId);
}

/** Whether a temporary id was recently identified as this one. */
export function isRecentRealId(realId: unknown): boolean {
  return [...settled].some((temp) => temp.realId === realId);
}
