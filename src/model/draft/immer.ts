/**
 * What Marea takes from Immer, which is inlined at an exact version. Only this folder imports
 * Immer, and `test/model/draft.test.js` checks that its results equal those of plain Immer.
 */
import * as immer from "immer/internal";
import type { Writable } from "../../module.js";
import type { LightDrafts } from "./light-drafts.js";
import type { Loans } from "./loans.js";

/** Where the item at an index went, or -1 if it was removed. */
export type Move = (index: number) => number;

/** Sees each value that is stored under a key of an object or a `Map`, and gives what to store. */
export type Intercept = (value: unknown, holder: DraftState, key: unknown) => unknown;

/** One run of a recipe. Names that end in `_` are Immer's. */
export interface DraftScope {
  drafts_: DraftState[];
  loans: Loans;
  intercept: Intercept | undefined;
  /** What the recipe stored or deleted through a draft. It is collected only with `intercept`. */
  stores: [holder: DraftState, key: unknown, value: unknown][] | undefined;
  /** The fields that searches have read of the items that they passed. */
  scanned: unknown[] | undefined;
  /** Set once a part of the model has moved, or may have been seen other than through its draft. */
  hasUntrackedAccess: boolean;
}

/** Immer's record behind a draft, with the fields that Marea adds. */
export interface DraftState<T = object> {
  scope_: DraftScope;
  parent_: DraftState | undefined;
  key_: unknown;
  base_: T;
  copy_: T | null | undefined;
  draft_: T;
  modified_: boolean;
  /** Set while `current` copies the draft. */
  finalized_: boolean;
  /**
   * The plain branches that the recipe has stored in this draft. The set exists once any item may
   * have moved.
   */
  brought?: Set<unknown>;
  /** For an array: how its items have moved, in order, or `null` once that is not known. */
  moves?: Move[] | null;
  lightDrafts?: LightDrafts;
}

export const STATE = Symbol.for("immer-state");

/**
 * Tells Marea's own requests for a draft's state from a recipe's, which come through `current` and
 * `original`.
 */
export const stateRequest = { isMareas: false };

/** The state of a draft, and `undefined` for anything else. */
export function stateOf<T>(value: T): DraftState<T & object> | undefined {
  if (typeof value !== "object") return;
  const wasMareas = stateRequest.isMareas;
  stateRequest.isMareas = true;
  try {
    return (value as { [STATE]?: DraftState<T & object> } | null | undefined)?.[STATE];
  } finally {
    stateRequest.isMareas = wasMareas;
  }
}

export const isDraft = (value: unknown): boolean => stateOf(value) !== undefined;

/** Array drafts pass `get` and `set` on to these too. */
export const objectTraps: {
  get(state: DraftState, key: PropertyKey): unknown;
  set(state: DraftState, key: PropertyKey, value: unknown): boolean;
  deleteProperty(state: DraftState, key: PropertyKey): boolean;
} = immer.objectTraps;

export const enableMapSet: () => void = immer.enableMapSet;
export const enterScope: (settings: object) => DraftScope = immer.enterScope;
export const revokeScope: (scope: DraftScope) => void = immer.revokeScope;
export const prepareCopy: (state: DraftState) => void = immer.prepareCopy;
export const markChanged: (state: DraftState) => void = immer.markChanged;
export const createProxy: <T>(scope: DraftScope, base: T, parent?: DraftState, key?: unknown) => T =
  immer.createProxy;

/**
 * Whether a recipe can edit inside a value. Any other value, such as a class instance, is a leaf.
 */
export const isBranch: (value: unknown) => value is object = immer.isDraftable;

/** In a recipe: a plain copy of a draft as it is now, to log or to keep. */
export const current: <T>(draft: T) => T = immer.current;

/** In a recipe: what a draft was before the recipe ran. Do not change it. */
export const original: <T>(draft: T) => T = immer.original;

/** In a recipe: lets a value with `readonly` parts be stored in a draft. It changes only its type. */
export const castDraft = <T>(value: T): Writable<T> => value as Writable<T>;
