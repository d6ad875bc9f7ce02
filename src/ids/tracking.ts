/** Notices the temporary ids in what an action is given or reads, and makes it depend on them. */
import {
  DEV,
  type Run,
  type Tree,
  currentFrame,
  isObject,
  now,
  rewriteProps,
  warn,
} from "../extension.js";
import { Dependence, dependOn, idsOfRun } from "./dependencies.js";
import { type TempId, isIdentified, registry } from "./registry.js";
import { type IdPosition, findIds, idsIn, translate } from "./search.js";

interface Search<T> {
  readonly registryVersion: number;
  readonly found: Map<TempId, IdPosition>;
  readonly translated: T;
}

/** Models and props are never changed in place, so each part is searched once. */
const searches = new WeakMap<object, Search<unknown>>();

function searchState<T>(value: T): Search<T> {
  const cached = isObject(value) ? searches.get(value) : undefined;
  if (cached?.registryVersion === registry.version) return cached as Search<T>;
  const found = findIds(value);
  const translated = [...found.keys()].some(isIdentified) ? translate(value) : value;
  const search = { registryVersion: registry.version, found, translated };
  if (isObject(value)) searches.set(value, search);
  return search;
}

/** An action needs every id in its payload or arguments. Returns the value translated. */
function trackInput<T>(run: Run | undefined, value: T): T {
  const found = idsIn(value);
  if (run) for (const temp of found) dependOn(run, temp, Dependence.Needs);
  return found.some(isIdentified) ? translate(value) : value;
}

/**
 * Like `trackInput`, for props and models. An action that reads a list waits for the list's new
 * rows, but can go on without one whose creation fails.
 */
function trackState<T>(run: Run, value: T, strongest = Dependence.Needs): T {
  const { found, translated } = searchState(value);
  for (const [temp, position] of found) {
    const dependence = position === "in a row" ? Dependence.Waits : Dependence.Needs;
    // A creation that came after this action may be waiting for it, so it must not wait in turn.
    const isLater = run.props && temp.createdAt > idsOfRun(run).startedAt;
    dependOn(run, temp, isLater ? Dependence.Follows : Math.min(strongest, dependence));
  }
  return translated;
}

export function trackPayloadAndProps(run: Run): void {
  const trackProps = (): void => rewriteProps(run, (props) => trackState(run, props));
  run.payload = trackInput(run, run.payload);
  trackProps();
  run.on("start", () => {
    idsOfRun(run).startedAt = now();
    trackProps();
  });
}

/** For the arguments of a resource or a collection. */
export function trackArguments<T>(args: T): T {
  const frame = currentFrame();
  return trackInput(frame?.kind === "body" ? frame.run : undefined, args);
}

/** Returns an object of getters and not a proxy, so that `structuredClone` can copy it. */
export function trackModel(model: Tree): Tree {
  const frame = currentFrame();
  if (!frame) return model;
  const mayBeAnywhere = registry.pending > 0 || frame.run.id <= registry.lastRunBeforeSwap;
  if (!mayBeAnywhere && !registry.keysWithIds.size) return model;
  const keys = Object.keys(model).filter((key) => mayBeAnywhere || registry.keysWithIds.has(key));
  if (!keys.length) return model;
  const getters: Tree = { ...model };
  for (const key of keys) {
    const get = (): unknown => {
      // With no frame, this is the part of an effect after an `await`.
      const { kind, run } = currentFrame() ?? { kind: "effect", run: frame.run };
      if (kind === "body") return trackState(run, model[key]);
      if (kind === "recipe") return trackState(run, model[key], Dependence.Follows);
      const { found, translated } = searchState(model[key]);
      if (DEV) warnOfIdInEffect(run, key, found);
      return translated;
    };
    Object.defineProperty(getters, key, { enumerable: true, get });
  }
  return getters;
}

function warnOfIdInEffect(run: Run, key: string, found: Map<TempId, IdPosition>): void {
  for (const [temp, position] of found) {
    if (position === "in a row" || isIdentified(temp) || idsOfRun(run).created.has(temp)) continue;
    warn(
      "unheld-id",
      `${run.title} read a temporary id from self.model.${key} in an effect, which nothing holds back. Read it before the io.`,
    );
  }
}
