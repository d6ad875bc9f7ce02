import type { InfiniteData, QueryClient } from "@tanstack/query-core";
import type { Immutable, Mirror, Mutation, RecipeOf, Writable } from "../extension.js";

export interface ResourceOptions {
  /** The cache to use. By default the exported `client`. */
  client?: QueryClient;
  /** `false` does not load an entry again after its edits have succeeded. */
  refetch?: boolean;
}

/**
 * One piece of server data. A view that reads an entry loads it, and renders again when it changes.
 * It can be destructured.
 */
export interface Entry<Data, Failure = Error> {
  /** The cache's data with the edits in flight on top, or `undefined` until there is some. */
  readonly data: Immutable<Data> | undefined;
  readonly validate: Mirror<Data>;
  /** A failed load raises no fault, and keeps the older data. */
  readonly status: "pending" | "error" | "success";
  readonly error: Failure | null;
  readonly fetching: boolean;
  /** Whether the load is waiting for the network. */
  readonly paused: boolean;
  /** Whether `data` is what `placeholderData` gave. */
  readonly isPlaceholder: boolean;
  /**
   * Describes a change to the data, for any handler to yield. If there is no data yet, the change
   * applies when it comes.
   */
  readonly produce: <R>(recipe: RecipeOf<[draft: Writable<Data>], R>) => Mutation;
  /** Takes news that the server pushed: the whole data, or a recipe. */
  readonly receive: (news: Data | ((draft: Writable<Data>) => unknown)) => void;
  /** Refetches the entry if a view reads it, and otherwise marks it stale. */
  readonly invalidate: () => void;
  /** Loads the entry unless it is fresh, and gives its data. */
  readonly load: () => Promise<Immutable<Data>>;
}

export interface InfiniteEntry<Page, Param = unknown, Failure = Error> extends Entry<
  InfiniteData<Page, Param>,
  Failure
> {
  readonly hasMore: boolean;
  /** Loads the next page, if there is one. */
  readonly more: () => Promise<void>;
  readonly hasPrevious: boolean;
  /** Loads the page before the first, if `getPreviousPageParam` gives one. */
  readonly previous: () => Promise<void>;
}

/** Gives the entry for some arguments. Its own members cover every entry, also those loaded later. */
export interface Resource<Args extends unknown[], Data, E = Entry<Data>> {
  (...args: Args): E;
  readonly produce: <R>(recipe: RecipeOf<[draft: Writable<Data>, ...args: Args], R>) => Mutation;
  readonly invalidate: () => void;
}
