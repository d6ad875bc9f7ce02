/**
 * The draft of an item that a search passes over. A real draft costs several times as much, so
 * this one gives the item's primitives itself, and makes the real one for anything else.
 * It stays the item's only draft, so no callback can tell.
 */
import type { Tree } from "../tree.js";
import { type DraftState, STATE, createProxy, stateOf } from "./immer.js";

/** The glances at one list's items, by index. They pass to the list that a recipe makes of it. */
export interface Glances {
  list: DraftState<unknown[]> | undefined;
  readonly all: (Glance | undefined)[];
}

interface Glance {
  readonly owner: Glances;
  readonly index: number;
  readonly item: Tree;
  proxy: object | undefined;
  real: object | undefined;
}

function realOf(glance: Glance): object {
  if (!glance.real) {
    const { owner, item, index } = glance;
    const list = owner.list!;
    glance.real = createProxy(list.scope_, item, list, index);
    stateOf(glance.real)!.draft_ = glance.proxy!;
  }
  return glance.real;
}

const traps: ProxyHandler<Glance> = {
  get(glance, key) {
    if (!glance.real && key !== STATE) {
      const value = glance.item[key as string];
      const scope = glance.owner.list?.scope_;
      const scanned = scope && (scope.scanned ??= []);
      if (scanned && scanned[0] !== key && !scanned.includes(key)) scanned.push(key);
      if (typeof value === "object" ? value === null : typeof value !== "function") return value;
    }
    return (realOf(glance) as Tree)[key as string];
  },
  set: (glance, key, value) => Reflect.set(realOf(glance), key, value),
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
  traps[name] = (glance: Glance, ...args: unknown[]) => forward(realOf(glance), ...args);
}

const spares = new WeakMap<object, Glances>();

/** Making them is most of a search's cost. So a line of recipes that search one list makes each once. */
export function glancesOf(list: DraftState<unknown[]>): Glances {
  if (!list.glances) {
    list.glances = spares.get(list.base_) ?? { list, all: [] };
    list.glances.list = list;
    spares.delete(list.base_);
  }
  return list.glances;
}

/** The glance for a list's own plain object. */
export function glanceAt(owner: Glances, index: number, item: Tree): object {
  const known = owner.all[index];
  if (known?.item === item && !known.real) return known.proxy!;
  const glance: Glance = (owner.all[index] = {
    owner,
    index,
    item,
    proxy: undefined,
    real: undefined,
  });
  return (glance.proxy = new Proxy(glance, traps));
}

/** Puts back the items that were only glanced at, and that are still in their places. */
export function endGlances({ glances, copy_ }: DraftState): void {
  const [items, { all }] = [copy_ as unknown[], glances!];
  for (let i = 0; i < all.length; i++) {
    const glance = all[i];
    if (glance?.real) all[i] = undefined;
    else if (glance && items[i] === glance.proxy) items[i] = glance.item;
  }
}

/** Keeps the glances of a list whose items have all stayed, for the next recipe. */
export function spareGlances({ glances, copy_, brought, moves }: DraftState): void {
  if (brought || moves !== undefined) return;
  glances!.list = undefined;
  spares.set(copy_!, glances!);
}
