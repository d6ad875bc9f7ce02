/** The public types of `marea/sync`. All of them follow from the collections' rows. */
export type * from "./types/db.js";
export type * from "./types/server.js";
export type * from "./types/tables.js";
