/** Makes each retry of a kept edit send what is kept now, whether it comes from `db.refused` or from a fault. */
import { type AddOn, Reason, type Run, uuidOf } from "../../extension.js";
import { isTransient } from "../../network/transient.js";
import type { Session } from "../session.js";
import { baseOfWholeRow } from "../edit/bases.js";
import type { Payload } from "../edit/edit.js";
import { BLOCKED, UNKNOWN } from "../send/failures.js";
import { requestKey } from "../values.js";
import type { ConflictData, KeptEdit } from "./kept-edits.js";

export class Retries implements AddOn {
  constructor(private readonly session: Session) {}

  mount(): void {}

  /** This comes before the queue's own `enclose`, which forgets the kept action. */
  enclose(run: Run): void {
    const uuid = run.identity?.uuid;
    if (uuid === undefined || !this.session.names.has(run.name)) return;
    const { queue, names, kept } = this.session;
    const action = queue.keptAction(uuid);
    if (!action) {
      if (kept.retired.has(uuid))
        run.wrap({ name: "sync", start: () => run.abort(Reason.Dropped) });
      return;
    }

    run.payload = action[1];
    const { table, id } = names.editOf(run)!;
    const one = kept.of(table, id).find(({ root }) => root.uuid === uuid);
    if (!one) return;
    if (one.root.error.type === BLOCKED) run.payload = this.#onRowAsItIsNow(one);
    if (this.#keepsKey(one, run)) return;
    // Two tabs that retry at the same moment must arrive at the same new key.
    run.identity!.uuid = requestKey(uuidOf(run), "retry");
    kept.retired.add(uuid);
    queue.forget(uuid);
  }

  /**
   * A refusal ends its idempotency key, since a server would give the same answer to it again. But
   * a request that may have been carried out must be repeated under the same one.
   */
  #keepsKey({ edit, root }: KeptEdit, run: Run): boolean {
    const { type } = root.error;
    if (edit.kind === "command") return false;
    if (typeof type === "number") return isTransient({ type });
    const rowId = edit.kind === "create" ? root.uuid : edit.id;
    return (
      type === UNKNOWN ||
      this.session.ledgers.writeOf(edit.table, rowId, run)?.state !== "withdrawn"
    );
  }

  #onRowAsItIsNow({ edit, queued, root }: KeptEdit): Payload {
    const { table, id } = edit;
    const seen =
      table.shown(id) ?? (root.error.data as ConflictData | undefined)?.theirs ?? edit.base;
    return {
      ...(queued.action[1] as Payload),
      base: baseOfWholeRow(this.session, table, id, seen),
    };
  }
}
