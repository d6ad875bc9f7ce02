/** The types that a user's `Module` expands into. Nothing here exists at run time. */
import type { Fault } from "./action/fault.js";
import type { Io, Wait } from "./action/io.js";
import { type Distributed, Lifecycle, type Name } from "./action/name.js";
import type { Task } from "./action/task.js";
import type { State } from "./model/marks/marks.js";
import type { Mutation } from "./model/mutation.js";

/**
 * The one type that describes an element or a store.
 *
 * @example
 * type Module = {
 *   Model: { name: string };
 *   Actions: [Events.Load] | [Events.Rename, string];
 *   Props: { userId: number };
 * };
 */
export interface Module {
  Model: object;
  Actions?: readonly [Name, unknown?];
  Props?: object;
  Emits?: object;
  Context?: object;
  Methods?: object;
}

type Empty = Record<never, never>;
type Part<M, K extends string, Otherwise> = M extends Record<K, infer T> ? T : Otherwise;

export type Props<M> = Part<M, "Props", Empty>;
export type Emits<M> = Part<M, "Emits", Empty>;
export type Methods<M> = Part<M, "Methods", Empty>;
export type Context<M> = Part<M, "Context", Empty>;

/** Any action of a module: `[name]` or `[name, payload]`. */
export type Action<M extends Module = { Model: object; Actions: readonly [Name, unknown?] }> =
  Extract<Part<M, "Actions", never>, readonly [Name, unknown?]>;

export type NameOf<M extends Module> = Action<M>[0];

/** What follows the name in an action, as a list of arguments. */
type Arguments<A, N> = A extends readonly [infer Own, ...infer Rest]
  ? N extends Own
    ? Rest
    : never
  : never;

export type Payload<M extends Module, N> = (Arguments<Action<M>, N> & unknown[])[0];

export type Bound<M extends Module, Result> = {
  readonly [N in NameOf<M>]: (...payload: Arguments<Action<M>, N>) => Result;
};

type Primitive = string | number | boolean | bigint | symbol | null | undefined;
type Callable = (...args: never[]) => unknown;

/** Whether `T` is a leaf. A type cannot tell a class from an object, so this goes by methods. */
type IsLeaf<T> = T extends Primitive | Callable
  ? true
  : T extends readonly unknown[] | ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
    ? false
    : T extends object
      ? true extends { [K in keyof T]-?: T[K] extends Callable ? true : false }[keyof T]
        ? true
        : false
      : true;

/** An array that is no tuple. A mapped type would expand a recursive one without end. */
type IsList<T> = T extends readonly (infer Item)[] ? (Item[] extends T ? true : false) : false;

/** No property can be assigned, at any depth, yet the value still passes for a plain `T`. */
export type Immutable<T> = T extends object
  ? IsLeaf<T> extends true
    ? T
    : T extends ReadonlyMap<unknown, unknown> | ReadonlySet<unknown>
      ? T
      : T extends readonly (infer Item)[]
        ? IsList<T> extends true
          ? T extends unknown[]
            ? Immutable<Item>[]
            : readonly Immutable<Item>[]
          : { [K in keyof T]: Immutable<T[K]> }
        : { readonly [K in keyof T]: Immutable<T[K]> }
  : T;

export type Writable<T> = T extends object
  ? IsLeaf<T> extends true
    ? T
    : T extends ReadonlyMap<infer K, infer V>
      ? Map<K, Writable<V>>
      : T extends ReadonlySet<infer V>
        ? Set<V>
        : IsList<T> extends true
          ? Writable<T[number & keyof T]>[]
          : { -readonly [K in keyof T]: Writable<T[K]> }
  : T;

/** The model as it is read: the module's `Model`, and the `errors` that Marea adds. */
export type Model<M extends Module> = {
  readonly [K in keyof M["Model"]]: Immutable<M["Model"][K]>;
} & { readonly errors: readonly FaultOf<M>[] & Pick<readonly Fault[], Lookups> };

/** The model as a recipe changes it. */
export type Draft<M extends Module> = {
  -readonly [K in keyof M["Model"]]: Writable<M["Model"][K]>;
} & {
  get errors(): FaultOf<M>[] & Pick<Fault[], Lookups | "push" | "unshift">;
  set errors(errors: Fault[]);
};

/** These take any fault, such as an event's, and not only one that is known to be the module's. */
type Lookups = "includes" | "indexOf" | "lastIndexOf";

type Failed<N, P> = Fault & { readonly action: N; readonly payload: P };

/** A fault of a module. Comparing its `action` with a name narrows its `payload`. */
export type FaultOf<M extends Module> = [NameOf<M>] extends [never]
  ? Fault
  : Name extends NameOf<M>
    ? Fault
    : | { [N in NameOf<M>]: Failed<N, Payload<M, N>> }[NameOf<M>]
      | Failed<Lifecycle, unknown>
      // What an add-on reports can have any name, and has no payload.
      | Failed<(string | number | symbol) & {}, never>;

/** What `validate` can say of any place in the model. */
interface Marks<T> {
  /** Whether a mark with any of these flags covers this place. */
  is(state: State): boolean;
  pending(): boolean;
  /** Like `is`, counting the marks inside it as well. */
  contains(state?: State): boolean;
  /** How many actions in flight mark it. */
  remaining(): number;
  /** The newest marked value, or else the current one. */
  draft(): T;
}

type Keys<T> = T extends unknown ? keyof T : never;
type Field<T, K> = T extends unknown ? (K extends keyof T ? T[K] : undefined) : never;
type Branches<T> = T extends unknown ? (IsLeaf<T> extends true ? never : T) : never;
type Fields<T, K extends PropertyKey> = { readonly [Key in K]: Validated<Field<T, Key>> };

/** A record's keys may be missing, but their places are not. */
type Lookup<T> =
  "get" extends Keys<T>
    ? string extends Keys<T>
      ? { get(key: Keys<T>): Validated<T[keyof T] | undefined> }
      : unknown
    : { get<K extends Keys<T>>(key: K): Validated<Field<T, K>> };

type Inside<T, B = Branches<T>> = [B] extends [never]
  ? unknown
  : [B] extends [readonly (infer Item)[]]
    ? {
        readonly [index: number]: Validated<Item>;
        readonly length: Validated<number>;
        get(index: number): Validated<Item>;
      }
    : [B] extends [ReadonlyMap<infer K, infer V>]
      ? { get(key: K): Validated<V | undefined> } & Record<
          K & (string | number),
          Validated<V | undefined>
        >
      : [B] extends [ReadonlySet<infer V>]
        ? { get(member: V): Validated<V | undefined> }
        : Fields<T, Keys<B>> & Lookup<B>;

type Validated<T> = Marks<T> & Inside<T>;

type FromItem = <T extends object | null | undefined>(item: T) => Validated<T>;

/** Mirrors data to any depth. Called with an object of it, it starts from there. */
export type Mirror<T> = Validated<T> & FromItem;

/** The mirror of a model. */
export type Validate<M extends Module> = Marks<Model<M>> &
  Fields<M["Model"], keyof M["Model"]> &
  FromItem;

type Step = Mutation | Io<unknown> | Wait | void;

// TypeScript cannot give each `yield` a type of its own. `yield*` has one.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Steps = Generator<Step, unknown, any> | AsyncGenerator<Step, unknown, any>;

/**
 * A handler that is no generator. The second signature keeps TypeScript from taking its context
 * from here, where it would find no type for `yield` and ask for an annotation.
 */
interface PlainHandler<M extends Module, P> {
  (payload: P, task: Task<M>): unknown;
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  <_>(payload: P, task: Task<M>): unknown;
}

type Handler<M extends Module, P> = ((payload: P, task: Task<M>) => Steps) | PlainHandler<M, P>;

export interface LifecyclePayloads<M extends Module> {
  [Lifecycle.Mount]: undefined;
  [Lifecycle.Derive]: Partial<Props<M> & Context<M>>;
  [Lifecycle.Node]: HTMLElement;
  // With a symbol among the names it stays exactly `Fault`, which released programs may assert.
  [Lifecycle.Error]: [Extract<NameOf<M>, symbol>] extends [never] ? FaultOf<M> : Fault;
  [Lifecycle.FormReset]: undefined;
  [Lifecycle.FormRestore]: string | File | FormData | null;
  [Lifecycle.Unmount]: undefined;
}

/** One handler for each action. Those for lifecycle and distributed actions may be left out. */
export type Handlers<M extends Module> = {
  [N in Exclude<NameOf<M>, Distributed | Lifecycle>]: Handler<M, Payload<M, N>>;
} & {
  [N in Exclude<Extract<NameOf<M>, Distributed>, Lifecycle>]?: Handler<M, Payload<M, N>>;
} & {
  [N in Lifecycle]?: Handler<M, LifecyclePayloads<M>[N]>;
};
