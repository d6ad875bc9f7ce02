export { type OfflineOptions, offline } from "./offline.js";
export type { SyncStorage } from "./queue.js";
export { type RestOptions, type RestServer, rest } from "./rest.js";
export { sync } from "./sync.js";
export type {
  Choice,
  Conflict,
  Db,
  EditHandle,
  EditSummary,
  RefusedEdit,
  Server,
  ServerRequest,
  SyncOptions,
  SyncStatus,
  TableOptions,
  WaitingEdit,
} from "./types.js";
