export { mergeKeys } from "./merge/keys.js";
export { mergeSets } from "./merge/sets.js";
export { mergeText } from "./merge/text.js";
export type { DecodedError, RequestParts, RestOptions, RestRequest } from "./rest/exchange.js";
export { type RestServer, rest } from "./rest/rest.js";
export { type OfflineOptions, offline } from "./send/offline.js";
export type { SyncStorage } from "./send/queue.js";
export { sync } from "./sync.js";
export type {
  Choice,
  Conflict,
  Db,
  EditHandle,
  EditSummary,
  Field,
  ListEntry,
  ListQuery,
  ListRequest,
  RefusedEdit,
  Server,
  ServerRequest,
  SyncOptions,
  SyncStatus,
  TableOptions,
  WaitingEdit,
} from "./types.js";
