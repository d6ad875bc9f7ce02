/** Marea as it is and as it was last released, for work that both do through the same code. */
import * as marea from "marea";
import { history } from "marea/history";
import { outbox } from "marea/outbox";
import * as released from "released";
import { history as releasedHistory } from "released/history";
import { outbox as releasedOutbox } from "released/outbox";

export const VERSIONS = {
  Marea: { ...marea, history, outbox },
  Released: { ...released, history: releasedHistory, outbox: releasedOutbox },
};
