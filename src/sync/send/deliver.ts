import type { Run, Tree } from "../../extension.js";
import type { Session } from "../session.js";
import { ChangeDelivery } from "./change.js";
import { sendCommand } from "./command.js";
import { CreationDelivery, sendRestoration } from "./creation.js";
import { Delivery } from "./delivery.js";
import { addToLook, forgetLook } from "./sighting.js";

/**
 * Makes one attempt to get an edit to the server, and gives the fields that replace its guess. The
 * queue decides when, and whether to try again.
 */
export async function deliver(
  session: Session,
  run: Run,
  signal: AbortSignal,
): Promise<Tree | undefined> {
  const delivery = new Delivery(session, run, signal);
  const { table, kind } = delivery.edit;
  if (kind === "create") {
    const row = await new CreationDelivery(delivery).send();
    if (row) addToLook(table, row[table.keyField]);
    else forgetLook(table);
    return row;
  }

  if (kind !== "update") for (const one of session.tables) forgetLook(one);
  if (kind === "restore") return sendRestoration(delivery);
  return kind === "command" ? sendCommand(delivery) : new ChangeDelivery(delivery).send();
}
