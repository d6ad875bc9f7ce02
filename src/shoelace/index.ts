import "@shoelace-style/shoelace/dist/components/alert/alert.js";
import "@shoelace-style/shoelace/dist/components/button/button.js";
import "@shoelace-style/shoelace/dist/components/dialog/dialog.js";

export { type SyncStatusOptions, syncStatus } from "./sync-status.js";
export type { FieldWording } from "./sync-wording.js";
export type { SyncTexts } from "./sync-texts.js";
export { toasts } from "./toasts.js";
