/** The list of `marea-ids.js`, with `sync` and `rest` added. */
import { rest, sync } from "marea/sync";
import { notes } from "./marea-ids.js";

export { Notes, store } from "./marea-ids.js";

export const db = sync({ notes: { rows: notes, server: rest("/notes"), idType: Number } });
