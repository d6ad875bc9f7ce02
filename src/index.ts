export { css, html, nothing, svg } from "lit";

export * as create from "./create.js";
export * as use from "./use/index.js";
export * as utils from "./utils.js";

export { IoError } from "./action/fault.js";
export { Lifecycle } from "./action/name.js";
export { Reason } from "./action/outcome.js";
export { closest } from "./element/ancestors.js";
export { StoreWatcher } from "./element/store-watcher.js";
export { identify, isTempId, realId, tempId } from "./ids/index.js";
export { keyOf } from "./ids/key-of.js";
export { castDraft, current, original } from "./model/draft/immer.js";
export { State } from "./model/marks/marks.js";
export { Maybe } from "./model/maybe.js";
export { Boundary } from "./model/mutation.js";
export { broadcast } from "./scope/broadcast.js";
export { regulator } from "./scope/regulator.js";
export { Status } from "./use/poll.js";
export { each } from "./view/each.js";
export { select } from "./reads/select.js";
export { type Watch, watch } from "./reads/watch.js";

export type { Fault } from "./action/fault.js";
export type { Attempt, Flight, Inputs, Middleware, Owner } from "./action/middleware.js";
export type { Outcome } from "./action/outcome.js";
export type { Regulator, Task } from "./action/task.js";
export type { JsxProps, VueTag } from "./element/frameworks.js";
export type { ElementClass, MareaElement } from "./element/options.js";
export type { Mutation } from "./model/mutation.js";
export type { Action, Draft, Handlers, Model, Module } from "./module.js";
export type { Activity } from "./action/activity.js";
export type { Controller } from "./store/controller.js";
export type { Self } from "./store/self.js";
export type { Store } from "./store/store.js";
export type { Styles } from "./view/styles.js";
export type { View } from "./view/view.js";
