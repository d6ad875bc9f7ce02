/**
 * The draft of an item that a search passes over. A real draft costs several times as much, so
 * this one gives the item's primitives itself, and makes the real one for anything else.
 * It stays the item's only draft, so no callback can tell.
 */
import type { Tree } from "../tree.js";
import { type DraftState, STATE, createProxy, stateOf } from "./immer.js";

export interface Glance {
  readonly list: DraftState<unknown[]>;
  readonly index: number;
  readonly item: Tree;
  proxy: object | undefined;
  real: object | undefined;
}

function realOf(glance: Glance): object {
  if (!glance.real) {
    const { list, item, index } = glance;
    glance.real = createProxy(list.scope_, item, list, index);
    stateOf(glance.real)!.draft_ = glance.proxy!;
  }
  return glance.real;
}

const traps: ProxyHandler<Glance> = {
  get(glance, key) {
    if (!glance.real && key !== STATE) {
      const value = glance.item[key as string];
      const { scanned } = glance.list.scope_;
      if (scanned[0] !== key && !scanned.includes(key)) scanned.push(key);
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

/** Puts a glance in the place of a list's own plain object. */
export function glanceAt(list: DraftState<unknown[]>, index: number, item: Tree): object {
  const glance: Glance = { list, index, item, proxy: undefined, real: undefined };
  list.glances![index] = glance;
  return (list.copy_![index] = glance.proxy = new Proxy(glance, traps));
}

/** Puts back the items that were only glanced at, and that are still in their places. */
export function endGlances({ glances, copy_ }: DraftState): void {
  const items = copy_ as unknown[];
  for (let i = 0; i < glances!.length; i++) {
    const glance = glances![i];
    if (glance && !glance.real && items[i] === glance.proxy) items[i] = glance.item;
  }
}
