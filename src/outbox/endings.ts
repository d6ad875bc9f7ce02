import { type Id, learnRealIds } from "../ids/across-pages.js";
import { type Ending, type StoredRecord, createdIdsOf, tempIdsOf } from "./format.js";

const MAX_ENDINGS = 2000;

/** The actions that have ended lately. A read or a message may still bring their records. */
export class Endings {
  /** Every record up to this `order` has been cleared. */
  clearedAt = 0;
  readonly #byUuid = new Map<string, Ending>();

  add(ending: Ending): void {
    this.#byUuid.set(ending.uuid, ending);
    const [oldest] = this.#byUuid.keys();
    if (this.#byUuid.size > MAX_ENDINGS) this.#byUuid.delete(oldest!);
  }

  /** When an action ended, on the scale of `order`, or 0 if it has not. */
  timeOf(uuid: string): number {
    return this.#byUuid.get(uuid)?.at ?? 0;
  }

  /** Whether a record's action has ended, and the record has only not been removed yet. */
  isLeftOver({ uuid, order, refused }: StoredRecord): boolean {
    return order < this.clearedAt || (!refused && order < this.timeOf(uuid));
  }

  /** If the creation that made a temporary id has ended, takes in the real id. */
  learnRealId(id: Id): void {
    for (const ending of this.#byUuid.values()) {
      if (tempIdsOf(ending).includes(id)) return learnRealIds(createdIdsOf(ending));
    }
  }
}
