/** Wraps the reads and writes of Immer's drafts. This copy of Immer is Marea's alone. */
import { isObject } from "../tree.js";
import { bringIn, handOut } from "./access.js";
import { arrayMethods, noteMove } from "./arrays.js";
import { type DraftState, STATE, stateRequest, objectTraps, stateOf } from "./immer.js";

function store(state: DraftState, key: unknown, value: unknown): unknown {
  const { intercept, stores } = state.scope_;
  stores?.push([state, key, value]);
  if (!Array.isArray(state.base_)) value = intercept ? intercept(value, state, key) : value;
  else if (key === "length") {
    state.scope_.hasUntrackedAccess = true;
    noteMove(state, (i) => (i < (value as number) ? i : -1));
  }
  bringIn(state, value);
  return value;
}

export function hookObjects(): void {
  const { get, set, deleteProperty } = objectTraps;
  objectTraps.get = (state, key) => {
    if (key === STATE) {
      state.scope_.hasUntrackedAccess ||= !stateRequest.isMareas;
      return state;
    }
    const value = get(state, key);
    if (isObject(value)) return handOut(state, key, value);
    return typeof value === "function" ? (arrayMethods.get(value) ?? value) : value;
  };
  objectTraps.set = (state, key, value) => set(state, key, store(state, key, value));
  objectTraps.deleteProperty = (state, key) => {
    state.scope_.stores?.push([state, key, undefined]);
    return deleteProperty(state, key);
  };
}

type Method = (...args: unknown[]) => unknown;

/** Replaces a method of the draft's class with `around`, which is given the original. */
function wrap(
  draft: object,
  name: string,
  around: (state: DraftState, method: Method, ...args: unknown[]) => unknown,
): void {
  const prototype = Object.getPrototypeOf(draft) as Record<string, Method>;
  const method = prototype[name]!;
  prototype[name] = function (...args) {
    return around(stateOf(this)!, method.bind(this), ...args);
  };
}

/** The drafts of `Map` and `Set` are classes, which can be reached only through an instance. */
export function hookCollections(map: object, set: object): void {
  wrap(map, "get", (state, get, key) => {
    const value = get(key);
    return isObject(value) ? handOut(state, key, value) : value;
  });
  wrap(map, "set", (state, set, key, value) => {
    bringIn(state, key);
    return set(key, store(state, key, value));
  });
  wrap(set, "add", (state, add, value) => {
    bringIn(state, value);
    return add(value);
  });

  // Immer never drafts a map's keys, so they are lent like the values that a recipe brings in.
  for (const name of ["keys", "forEach"]) {
    wrap(map, name, (state, method, ...args) => {
      for (const key of ((state.copy_ ?? state.base_) as Map<unknown, unknown>).keys()) {
        bringIn(state, key);
        state.scope_.loans.lend(key);
      }
      return method(...args);
    });
  }
  for (const name of ["values", "entries"]) {
    wrap(set, name, (state, method) => {
      for (const member of state.brought ?? []) state.scope_.loans.lend(member);
      return method();
    });
  }
  hookNewerMethods(map, set);
}

const SET_OPERATIONS = [
  "union",
  "intersection",
  "difference",
  "symmetricDifference",
  "isSubsetOf",
  "isSupersetOf",
  "isDisjointFrom",
];

type DraftMap = Map<unknown, unknown>;

/**
 * Immer's drafts extend `Map` and `Set`, but keep their content elsewhere. So a native method that
 * Immer does not override sees an empty collection.
 */
function hookNewerMethods(map: object, set: object): void {
  for (const name of SET_OPERATIONS.filter((name) => name in set)) {
    wrap(set, name, (state, _, other) => operateOnSets(name, state.draft_ as Set<unknown>, other));
  }
  for (const name of ["getOrInsert", "getOrInsertComputed"].filter((name) => name in map)) {
    wrap(map, name, (state, _, key, given) => {
      const draft = state.draft_ as DraftMap;
      if (!draft.has(key)) draft.set(key, name === "getOrInsert" ? given : (given as Method)(key));
      return draft.get(key);
    });
  }
}

/** An object counts as one member whether a set has the object itself or a draft of it. */
function operateOnSets(name: string, draft: Set<unknown>, other: unknown): unknown {
  const originalOf = (member: unknown): unknown => stateOf(member)?.base_ ?? member;
  const members = new Map([...draft].map((member) => [originalOf(member), member]));
  const others = [...{ [Symbol.iterator]: () => (other as Set<unknown>).keys() }];
  const own = new Set(members.values()) as unknown as Record<string, Method>;
  return own[name]!(new Set(others.map((member) => members.get(originalOf(member)) ?? member)));
}
