/** Marea as it is and as it was last released, for work that both do through the same code. */
import * as marea from "marea";
import { history } from "marea/history";
import { outbox } from "marea/outbox";
import * as query from "marea/query";
import * as sync from "marea/sync";
import * as released from "released";
import { history as releasedHistory } from "released/history";
import { outbox as releasedOutbox } from "released/outbox";
import * as releasedQuery from "released/query";
import * as releasedSync from "released/sync";

export const VERSIONS = {
  Marea: { ...marea, ...query, ...sync, history, outbox },
  Released: {
    ...released,
    ...releasedQuery,
    ...releasedSync,
    history: releasedHistory,
    outbox: releasedOutbox,
  },
};
