/** Gives the core its hooks into this folder. */
import { type IdHooks, ensure, setIdHooks, tracked } from "../extension.js";
import { reclaimIds } from "./create.js";
import { awaitedId, onNextStatus } from "./dependencies.js";
import { identifyId } from "./identify.js";
import { type TempId, isIdentified, registry } from "./registry.js";
import { idsIn, noteKeysWithIds, translate, translateKey, translateKeys } from "./search.js";
import { trackArguments, trackModel, trackPayloadAndProps } from "./tracking.js";

/** Whether an id has no real id yet. A view that asks follows the answer. */
export function isStillTemporary(temp: TempId): boolean {
  return tracked(temp, () => !isIdentified(temp));
}

/** The registry's version when each map last had its keys translated. */
const translatedAt = new WeakMap<object, number>();

const failures = new WeakMap<TempId, Error>();
const failureOf = (temp: TempId): Error =>
  ensure(failures, temp, () => new Error("This could not be created, so it was taken back."));

const hooks: IdHooks = {
  trackModel,
  trackArguments,
  translate,
  translateKey,
  identify: identifyId,
  isWaiting: (run) => awaitedId(run) !== undefined,

  adoptModel(target) {
    const { timeline } = target;
    const found = idsIn(timeline.confirmed);
    for (const temp of found) if (!isIdentified(temp)) temp.addTarget(target);
    if (found.some(isIdentified)) timeline.startFrom(translate(timeline.confirmed));
    if (found.length) noteKeysWithIds(timeline.confirmed);
  },

  prepareRun(run) {
    reclaimIds(run);
    trackPayloadAndProps(run);
  },

  translateKeys(map) {
    const mayBeOutdated = registry.lastRunBeforeSwap && translatedAt.get(map) !== registry.version;
    if (mayBeOutdated) translateKeys(map);
    translatedAt.set(map, registry.version);
  },

  // `filter` and not `some`, so that a view follows every id.
  holdsTempId: (value) =>
    registry.unidentified > 0 && idsIn(value).filter(isStillTemporary).length > 0,

  failureIn(value) {
    const failed = idsIn(value).find((temp) => tracked(temp, () => temp.status === "failed"));
    return failed && failureOf(failed);
  },

  whenIdentified(value, onReal, onFailure) {
    const temp = idsIn(value).find((one) => !isIdentified(one));
    if (!temp) return onReal();
    if (temp.status === "failed" && onFailure) {
      return onFailure(failureOf(temp));
    }
    onNextStatus(temp, () => hooks.whenIdentified(value, onReal, onFailure));
  },
};

/** Until this is called, the core looks for no ids. */
export function installIds(): void {
  setIdHooks(hooks);
}
