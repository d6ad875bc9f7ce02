/** What `sync/` may use of this folder. Only `offline()` imports more than types. */
export { type EngineOptions, OutboxEngine } from "./engine.js";
export { createdIdsOf } from "./format.js";
export type { RefusedAction } from "./refusals.js";
export type { OutboxStatus } from "./sender.js";
