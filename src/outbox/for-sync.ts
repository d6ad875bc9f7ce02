/** What `sync/` may use of this folder. Only `offline()` imports more than types. */
export { type EngineOptions, OutboxEngine } from "./engine.js";
export { createdIdsOf } from "./format.js";
export type { Item } from "./item.js";
export type { RefusedAction } from "./refusals.js";
