/**
 * The extension interface: all that an add-on (`ids/`, `query/`, `outbox/`, `sync/`, `persist/`)
 * may import from the core. ESLint enforces that. It is internal, and the package does not export it.
 */

// Where the code runs, and warnings.
export { DEV, warn } from "./dev.js";
export { isPage, isServer } from "./environment.js";

// Plain data: reading, comparing and copying it.
export { changesOf, isPlainData } from "./model/changes.js";
export { comparableKey, isSameKey } from "./model/keys.js";
export { checkPick, picked, withKeys } from "./model/pick.js";
export { equal, share } from "./model/share.js";
export { fromTagged, toTagged } from "./model/tagged-json.js";
export { Maybe, Variant } from "./model/maybe.js";
export {
  type Path,
  type Tree,
  child,
  ensure,
  has,
  idOf,
  isCollection,
  isObject,
  isPlain,
  isThenable,
  ownKeys,
  put,
  valueAt,
  valuesOf,
} from "./model/tree.js";

// Recipes and marks.
export { type Snapshot, apply, unmarked } from "./model/apply.js";
export { current, isBranch, isDraft } from "./model/draft/immer.js";
export { copyStale } from "./model/draft/loans.js";
export { revise } from "./model/draft/revise.js";
export { answer } from "./model/marks/answer.js";
export { carry } from "./model/marks/carry.js";
export { type LocatedMark, State, addMarks, listMarks } from "./model/marks/marks.js";
export { pending, withoutMarking } from "./model/marks/pending.js";
export { validator } from "./model/marks/validate.js";

// Changing a model: a mutation names its target, and the target has a timeline.
export { type Identification, Mutation } from "./model/mutation.js";
export { Timeline, applyAsFinished, baseOf } from "./model/timeline.js";
export type { Turn } from "./model/turn.js";
export type { MutationTarget } from "./action/engine.js";
export { TargetedMutation, failBroken } from "./action/places.js";

// Actions: following a run, and repeating it.
export { type Activity, isCommit } from "./action/activity.js";
export { callContext, currentFrame, outside } from "./action/call-context.js";
export { PAGE_START, now } from "./action/clock.js";
export { sendOrDefer } from "./action/defer.js";
export { type Fault, IoError, summarize } from "./action/fault.js";
export type { CreatedId, Keeper } from "./action/identity.js";
export type { Attempt, Middleware } from "./action/middleware.js";
export { type AnyAction, type Name, isLifecycle, nameOfKey, quote } from "./action/name.js";
export { type Outcome, Reason, aborted } from "./action/outcome.js";
export { Run, newestRun } from "./action/run.js";
export { RunTask, type Task, uuidOf } from "./action/task.js";
export { createUuid } from "./action/uuid.js";
export { repeat, retryOf } from "./store/repeat.js";
export {
  dryRun,
  inDryRun,
  prepareTurns,
  reinvokeOnCurrentModels,
  retryLastEffects,
  rewriteProps,
  rewriteValues,
} from "./action/runner/reinvoke.js";

// Temporary ids. `ids/` installs the hooks, and the other add-ons ask them.
export { type IdHooks, currentKey, idHooks, setIdHooks } from "./action/id-hooks.js";

// Views: what they read, and telling them of a change.
export {
  type Notifiable,
  Notifier,
  batch,
  callEach,
  listen,
  postponeInBatch,
} from "./action/notify.js";
export { MarkSource, ask } from "./reads/mark-reads.js";
export { rememberServedState } from "./reads/readable.js";
export { type Source, currentReads, tracked } from "./reads/reads.js";
export { runningView } from "./reads/running-view.js";

// Stores.
export { warnOfUnknown } from "./store/dev-checks.js";
export { engineOf, warnIfApart } from "./store/check.js";
export { type Controller, controller } from "./store/controller.js";
export { store } from "./store/create.js";
export { registerRestoredStore, restoredStores } from "./store/restored-stores.js";
export { type AddOn, type StoreEngine, createInnerEngine } from "./store/store-engine.js";
export { registerForInspection, sendInspected, tellInspector } from "./scope/inspection.js";

// Requests and timers.
export { json } from "./action/json.js";
export {
  type FieldErrors,
  describeFieldErrors,
  fieldErrorsIn,
  messageIn,
} from "./action/refusal.js";
export { LONGEST, checkDuration } from "./use/duration.js";
export { timeout } from "./use/timeout.js";
export { sleep } from "./use/sleep.js";

// The types of the public API.
export type { Action, Immutable, Mirror, Module, NameOf, Writable } from "./module.js";
export type { RecipeOf, Self } from "./store/self.js";
export type { Store } from "./store/store.js";
