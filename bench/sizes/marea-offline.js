/** A list that works offline: a collection, temporary ids, an outbox and a stored cache. */
import { outbox } from "marea/outbox";
import { keepCache } from "marea/query";
import { store } from "./marea-ids.js";

export { Notes, store } from "./marea-ids.js";

outbox(store, { key: "notes", version: 1, actions: ["add"] });
keepCache({ key: "notes", version: 1 });
