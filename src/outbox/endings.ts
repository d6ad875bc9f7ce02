import { type Id, learnRealIds } from "../ids/across-pages.js";
import { type Ending, type StoredRecord, createdIdsOf, tempIdsOf } from "./format.js";

const MAX_ENDINGS = 2000;

/** The actions that have ended lately. A read or a message may still bring their records. */
export class Endings {
  readonly #byUuid = new Map<string, Ending>();
  readonly #cleared = new Set<string>();

  /** When an action was last saved, on the scale of `order`. */
  lastSavedAt = 0;

  add(ending: Ending): void {
    if (ending.isDone) this.lastSavedAt = Math.max(this.lastSavedAt, ending.at);
    this.#byUuid.set(ending.uuid, ending);
    const [oldest] = this.#byUuid.keys();
    if (this.#byUuid.size > MAX_ENDINGS) this.#byUuid.delete(oldest!);
  }

  get(uuid: string): Ending | undefined {
    return this.#byUuid.get(uuid);
  }

  /** Whether a record's action has ended, and the record has only not been removed yet. */
  isLeftOver({ uuid, order, refused }: StoredRecord): boolean {
    if (this.#cleared.has(uuid)) return true;
    // A record with a higher `order` than its ending is a retry.
    return !refused && order < (this.get(uuid)?.at ?? 0);
  }

  /** The action was cleared, so even a record that keeps it as refused is left over. */
  addCleared(uuid: string): void {
    this.#cleared.add(uuid);
  }

  /** The user has retried an action, perhaps one that was cleared. */
  revive(uuid: string): void {
    this.#cleared.delete(uuid);
  }

  /** If the creation that made a temporary id has ended, takes in the real id. */
  learnRealId(id: Id): void {
    for (const ending of this.#byUuid.values()) {
      if (tempIdsOf(ending).includes(id)) return learnRealIds(createdIdsOf(ending));
    }
  }
}
