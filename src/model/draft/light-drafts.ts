/**
 * A cheap draft for an item that a search such as `find` passes over. A full draft costs several
 * times as much. A light draft returns the item's primitives itself, and makes the full draft for
 * anything else. It stays the item's only proxy, so a callback cannot tell the difference.
 */
import type { Tree } from "../tree.js";
import { type DraftState, STATE, createProxy, stateOf } from "./immer.js";

/**
 * The light drafts of one list's items, by index. They are passed on to the list that a recipe
 * makes of it.
 */
export interface LightDrafts {
  list: DraftState<unknown[]> | undefined;
  readonly all: (LightDraft | undefined)[];
}

interface LightDraft {
  readonly owner: LightDrafts;
  readonly index: number;
  readonly item: Tree;
  proxy: object | undefined;
  fullDraft: object | undefined;
}

function fullDraftOf(light: LightDraft): object {
  if (!light.fullDraft) {
    const { owner, item, index } = light;
    const list = owner.list!;
    light.fullDraft = createProxy(list.scope_, item, list, index);
    stateOf(light.fullDraft)!.draft_ = light.proxy!;
  }
  return light.fullDraft;
}

const traps: ProxyHandler<LightDraft> = {
  get(light, key) {
    if (!light.fullDraft && key !== STATE) {
      const value = light.item[key as string];
      const scope = light.owner.list?.scope_;
      const scanned = scope && (scope.scanned ??= []);
      if (scanned && scanned[0] !== key && !scanned.includes(key)) scanned.push(key);
      if (typeof value === "object" ? value === null : typeof value !== "function") return value;
    }
    return (fullDraftOf(light) as Tree)[key as string];
  },
  set: (light, key, value) => Reflect.set(fullDraftOf(light), key, value),
};
for (const name of [
  "has",
  "ownKeys",
  "deleteProperty",
  "defineProperty",
  "getOwnPropertyDescriptor",
  "getPrototypeOf",
  "setPrototypeOf",
] as const) {
  const forward = Reflect[name] as (target: object, ...args: unknown[]) => never;
  traps[name] = (light: LightDraft, ...args: unknown[]) => forward(fullDraftOf(light), ...args);
}

const reusable = new WeakMap<object, LightDrafts>();

/**
 * Making light drafts is most of a search's cost, so successive recipes that search one list reuse
 * them.
 */
export function lightDraftsOf(list: DraftState<unknown[]>): LightDrafts {
  if (!list.lightDrafts) {
    list.lightDrafts = reusable.get(list.base_) ?? { list, all: [] };
    list.lightDrafts.list = list;
    reusable.delete(list.base_);
  }
  return list.lightDrafts;
}

/** The light draft for the plain object at an index of the list. */
export function lightDraftAt(owner: LightDrafts, index: number, item: Tree): object {
  const known = owner.all[index];
  if (known?.item === item && !known.fullDraft) return known.proxy!;
  const light: LightDraft = {
    owner,
    index,
    item,
    proxy: undefined,
    fullDraft: undefined,
  };
  owner.all[index] = light;
  light.proxy = new Proxy(light, traps);
  return light.proxy;
}

/** Puts the original items back wherever a light draft never became a full one. */
export function endLightDrafts({ lightDrafts, copy_ }: DraftState): void {
  const items = copy_ as unknown[];
  const { all } = lightDrafts!;
  for (let i = 0; i < all.length; i++) {
    const light = all[i];
    if (light?.fullDraft) all[i] = undefined;
    else if (light && items[i] === light.proxy) items[i] = light.item;
  }
}

/** Keeps a list's light drafts for the next recipe, if none of its items has moved. */
export function keepLightDrafts({ lightDrafts, copy_, brought, moves }: DraftState): void {
  if (brought || moves !== undefined) return;
  lightDrafts!.list = undefined;
  reusable.set(copy_!, lightDrafts!);
}
