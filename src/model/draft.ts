/**
 * The private parts of Immer that Marea relies on. Immer is inlined at an exact version, and
 * `test/model/arrays.test.js` holds what is built on these to the results of plain Immer.
 */
export interface DraftState<T = unknown> {
  base_: T;
  copy_: T | null;
  draft_: T;
  modified_: boolean;
  /** The keys that the recipe has written on this very object. */
  assigned_?: Map<unknown, boolean>;
  /** Has Immer draft an original item even when it is no longer at its original index. */
  allIndicesReassigned_?: boolean;
  scope_: { drafts_: DraftState[]; arrayMethodsPlugin_?: ArrayPlugin };
}

export interface ArrayPlugin {
  isArrayOperationMethod(name: string): boolean;
  createMethodInterceptor(state: DraftState<unknown[]>, name: string): unknown;
}

const STATE = Symbol.for("immer-state");

export function stateOf<T extends object>(draft: T): DraftState<T> {
  return (draft as { [STATE]: DraftState<T> })[STATE];
}
