/** What `sync/` may use of this folder. */
export { client } from "./client.js";
export { Embedding } from "./collection/embedding.js";
export { tableOf } from "./collection/index.js";
export type { BindingOptions } from "./collection/list-rules.js";
export { removeRow } from "./collection/mutations.js";
export { RefIndex, keysIn } from "./collection/ref-index.js";
export { type RowTable, keyOf } from "./collection/row-table.js";
export type { Row, RowEdits } from "./collection/row.js";
export { SourcesByKey } from "./collection/sources.js";
export { tidied } from "./collection/tidy.js";
export type { Collection } from "./collection/types.js";
export { compareVersions } from "./collection/versions.js";
export { type KeepCacheOptions, type KeptCache, keepCache } from "./keep/index.js";
export { define } from "./resource/define.js";
export type { Arrival } from "./resource/overlay.js";
export type { OwnOptions } from "./spec.js";
export type { Entry, ResourceOptions } from "./types.js";
