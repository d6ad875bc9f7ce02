/**
 * Fast searching and splicing for long draft arrays.
 *
 * Immer drafts every item that a method passes over. Its `enableArrayMethods()` avoids that by
 * handing out the originals, through which a recipe can change an earlier state. These shortcuts
 * apply only where no one could tell the difference, and leave every other call to Immer.
 */
import type { ArrayPlugin, DraftState } from "./draft.js";
import type { Tree } from "./tree.js";

type ArrayState = DraftState<unknown[]>;
type Method = (this: unknown[], ...args: unknown[]) => unknown;
type Shortcut = (state: ArrayState, args: unknown[], name: string) => unknown;

/** Below this length, drafting the items costs less than avoiding it. */
const LONG = 16;
const DECLINED = Symbol();

const ARROW = /^\(?\s*([\w$]+)\s*\)?\s*=>([^]*)$/;
const MAY_WRITE = /(?<![=!<>])=(?![=>])|<<=|>>=|\+\+|--|\\|\b(?:delete|for|eval)\b/;
const NAME = /(?<![\w$])([\w$]+)(?:\??\.([\w$]+))?/g;

/**
 * The properties that a callback reads from its argument, if that is all it can do with it:
 * an arrow function of one parameter, which assigns nothing and names the parameter only as
 * `item.key`. While those properties are primitives, the original item is safe in its hands.
 */
function keysReadIn(source: string): string[] | undefined {
  const [, parameter, body] = ARROW.exec(source) ?? [];
  if (!body || MAY_WRITE.test(body)) return;
  const keys: string[] = [];
  for (const [, name, key] of body.matchAll(NAME)) {
    if (name !== parameter) continue;
    if (!key) return;
    keys.push(key);
  }
  return keys;
}

/** By source, since each call brings a new closure. A program has only so many. */
const analysed = new Map<string, string[] | undefined>();

function keysReadBy(callback: unknown): string[] | undefined {
  if (typeof callback !== "function") return;
  const source = Function.prototype.toString.call(callback);
  if (!analysed.has(source)) analysed.set(source, keysReadIn(source));
  return analysed.get(source);
}

/** It runs for each item. With `isObject` and `for…of`, a long search is markedly slower. */
function holdsPrimitives(item: unknown, keys: string[]): boolean {
  if (typeof item !== "object" || item === null) return false;
  for (let i = 0; i < keys.length; i++) {
    const value = (item as Tree)[keys[i]!];
    if (typeof value === "object" ? value !== null : typeof value === "function") return false;
  }
  return true;
}

const search: Shortcut = (state, [callback], name) => {
  const keys = keysReadBy(callback);
  if (!keys) return DECLINED;
  const test = callback as (item: unknown) => unknown;
  const draft = state.draft_;
  const kept: unknown[] = [];
  for (let i = 0, { length } = draft; i < length; i++) {
    const item = (state.copy_ ?? state.base_)[i];
    // `find` and `findIndex` visit an array's holes. `some` and `filter` do not.
    if (item === undefined && !name.startsWith("find") && !(i in draft)) continue;
    if (!test(holdsPrimitives(item, keys) ? item : draft[i])) continue;
    if (name === "filter") kept.push(draft[i]);
    else return name === "find" ? draft[i] : name === "some" || i;
  }
  return { find: undefined, findIndex: -1, some: false, filter: kept }[name];
};

const splice: Shortcut = (state, [start, count, ...added]) => {
  // Immer remembers earlier writes by index, so after one the items must not move behind its back.
  if (state.assigned_?.size || !Number.isInteger(start) || !Number.isInteger(count)) {
    return DECLINED;
  }
  const draft = state.draft_;
  const at = start as number;
  if (at < 0 || at > draft.length || (count as number) < 0) return DECLINED;
  const removed = draft.slice(at, at + (count as number));
  if (removed.length === added.length) return DECLINED;

  // One write through the draft has Immer make its copy, and mark the parents as changed.
  draft.length++;
  const items = state.copy_!;
  items.length--;
  items.splice(at, removed.length, ...added.map(() => DECLINED));
  state.allIndicesReassigned_ = true;
  added.forEach((item, i) => (draft[at + i] = item));
  return removed;
};

const shortcuts = new Map<string, Shortcut>([
  ["find", search],
  ["findIndex", search],
  ["some", search],
  ["filter", search],
  ["splice", splice],
]);

export const arrayShortcuts: ArrayPlugin = {
  isArrayOperationMethod: (name) => shortcuts.has(name),

  createMethodInterceptor(state, name) {
    const native = Array.prototype[name as never] as Method;
    if (state.base_.length < LONG) return native;
    return function (this: unknown[], ...args: unknown[]) {
      const result = this === state.draft_ ? shortcuts.get(name)!(state, args, name) : DECLINED;
      return result === DECLINED ? native.apply(this, args) : result;
    };
  },
};
