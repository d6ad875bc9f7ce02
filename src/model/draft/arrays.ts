/**
 * Array methods that work on a draft's copy, and not item by item through its proxy. They are
 * faster, and they know where each item went. Immer's `enableArrayMethods()` is no substitute:
 * it hands out originals, through which a recipe can change an earlier state.
 */
import { isObject } from "../tree.js";
import { bringIn, handOut } from "./access.js";
import { lightDraftAt, lightDraftsOf } from "./light-drafts.js";
import { type DraftState, type Move, markChanged, prepareCopy, stateOf } from "./immer.js";

type List = DraftState<unknown[]>;
type Native = (this: unknown, ...args: unknown[]) => unknown;
type Method = (list: List, args: unknown[], native: Native) => unknown;

export function noteMove(list: DraftState, move: Move): void {
  if (list.moves !== null) (list.moves ??= []).push(move);
}

function itemAt(list: List, index: number): unknown {
  const item = list.copy_![index];
  return isObject(item) ? handOut(list, index, item) : item;
}

const search: Method = (list, args, native) => {
  const [test, self] = args;
  if (typeof test !== "function") return native.apply(list.draft_, args);
  const { name } = native;
  const items = list.copy_!;
  const base = list.base_;
  const lightDrafts = lightDraftsOf(list);
  const kept: unknown[] = [];
  for (let i = 0, { length } = items; i < length; i++) {
    let item = items[i];
    if (isObject(item)) {
      const isOwnRow =
        item === base[i] &&
        (item === lightDrafts.all[i]?.item || Object.getPrototypeOf(item) === Object.prototype);
      if (isOwnRow) {
        item = lightDraftAt(lightDrafts, i, item);
        items[i] = item;
      } else if (item !== lightDrafts.all[i]?.proxy) item = handOut(list, i, item);
    }
    // `find` and `findIndex` visit an array's holes. `some` and `filter` do not.
    if (item === undefined && !name.startsWith("find") && !(i in items)) continue;
    if (!test.call(self, item, i, list.draft_)) continue;
    // Make the full draft of the item that was found. Later reads of it then do not count as reads
    // of every item.
    if (name === "find") stateOf(item);
    if (name === "filter") kept.push(item);
    else if (name === "find") return item;
    else return name === "some" ? true : i;
  }
  return { findIndex: -1, some: false, filter: kept }[name];
};

function splice(list: List, at: number, count: number, added: unknown[]): unknown[] {
  const removed: unknown[] = [];
  for (let i = 0; i < count; i++) removed.push(itemAt(list, at + i));
  if (count === added.length) {
    // Nothing shifts, and Immer can tell whether anything changes.
    added.forEach((item, i) => (list.draft_[at + i] = item));
    return removed;
  }
  list.scope_.hasUntrackedAccess ||= at < list.copy_!.length;
  markChanged(list);
  list.brought ??= new Set();
  for (const item of added) bringIn(list, item);
  list.copy_!.splice(at, count, ...added);
  noteMove(list, (i) => (i < at ? i : i < at + count ? -1 : i - count + added.length));
  return removed;
}

const clamp = (value: number, most: number): number => Math.min(Math.max(value, 0), most);
const integer = (value: unknown): number => Math.trunc(value as number) || 0;

const METHODS: Record<string, Method> = {
  find: search,
  findIndex: search,
  some: search,
  filter: search,
  push(list, added) {
    splice(list, list.copy_!.length, 0, added);
    return list.copy_!.length;
  },

  unshift(list, added) {
    splice(list, 0, 0, added);
    return list.copy_!.length;
  },

  shift: (list) => splice(list, 0, clamp(1, list.copy_!.length), [])[0],

  splice(list, args) {
    const { length } = list.copy_!;
    const start = integer(args[0]);
    const at = clamp(start < 0 ? length + start : start, length);
    const count = args.length === 1 ? length : integer(args[1]);
    return splice(list, at, clamp(count, length - at), args.slice(2));
  },

  reverse(list, args, native) {
    const last = list.copy_!.length - 1;
    noteMove(list, (i) => (i < 0 ? i : last - i));
    return native.apply(list.draft_, args);
  },

  sort(list, args, native) {
    list.moves = null;
    return native.apply(list.draft_, args);
  },
};

/** What an array draft gives in place of a native method. */
export const arrayMethods = new Map<unknown, Native>(
  Object.entries(METHODS).map(([name, method]) => {
    const native = Array.prototype[name as never] as Native;
    return [
      native,
      function (...args) {
        const list = stateOf(this as unknown[]);
        if (!list?.scope_.loans) return native.apply(this, args);
        prepareCopy(list);
        return method(list, args, native);
      },
    ];
  }),
);
