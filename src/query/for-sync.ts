/** What `sync/` may use of this folder. */
export { tableOf } from "./collection/index.js";
export type { RowTable } from "./collection/row-table.js";
export type { Row, RowEdits } from "./collection/row.js";
export type { Collection } from "./collection/types.js";
export { tidied } from "./collection/tidy.js";
export { compareVersions } from "./collection/versions.js";
export { client } from "./client.js";
export { type KeepCacheOptions, type KeptCache, keepCache } from "./keep/index.js";
export type { Arrival } from "./resource/overlay.js";
