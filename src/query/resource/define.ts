import {
  type DefaultedQueryObserverOptions,
  type QueryClient,
  type QueryObserverOptions,
  skipToken,
} from "@tanstack/query-core";
import {
  DEV,
  type Tree,
  ensure,
  idHooks,
  isServer,
  outside,
  runningView,
  sendInspected,
  warn,
} from "../../extension.js";
import { client } from "../client.js";
import { server } from "../served.js";
import type { ResourceOptions } from "../types.js";
import type { DataRecipe } from "./entry-writes.js";
import { Entry, type EntryOwner } from "./entry.js";
import { haveSameOptions } from "./observers.js";
import type { QueryBridge } from "./query-bridge.js";
import { ResourceStore } from "./resource-store.js";
import { argumentsOf, forEachRestored, isOnlyRestored } from "./restored.js";
import { followRealId, handOverWhenReal } from "./temp-id-entry.js";

/** The key under which collections find a resource's definition. */
export const DEFINITION = Symbol();

/** The inside of one resource. */
export class ResourceDefinition implements EntryOwner {
  readonly isShared: boolean;
  readonly lastRead = new WeakMap<object, Map<unknown, QueryBridge>>();
  /** Each is told of every bridge that is opened. */
  readonly openListeners: ((bridge: QueryBridge<Entry>) => void)[] = [
    (bridge) => this.#watchForRealId(bridge),
  ];
  #opensRestored = false;
  readonly #stores = new WeakMap<QueryClient, ResourceStore<Entry>>();

  constructor(
    private readonly optionsOf: (...args: unknown[]) => QueryObserverOptions | undefined,
    private readonly cache: QueryClient,
    private readonly refetch: boolean,
    readonly isInfinite: boolean,
  ) {
    this.isShared = cache === client;
  }

  store(): ResourceStore<Entry> {
    const own = server.request?.()?.client ?? this.cache;
    return ensure(
      this.#stores,
      own,
      () => new ResourceStore(own, this.refetch, this.openListeners),
    );
  }

  readonly entryFor = (...given: unknown[]): Entry => {
    const args = idHooks?.trackArguments(given) ?? given;
    const hasTempId = idHooks?.holdsTempId(args);
    const own = this.optionsOf(...args);
    if (!Array.isArray(own?.queryKey)) {
      throw new TypeError('resource: the options need a queryKey, such as ["article", slug].');
    }
    const defaulted = this.cache.defaultQueryOptions(
      hasTempId ? { ...own, queryFn: skipToken, _defaulted: false } : own,
    );
    const options = this.#withOwnRules(defaulted);
    if (DEV) warnOfIgnored(options as unknown as Tree);
    const entry = outside(() => this.#find(new Entry(this, options, args)));
    return hasTempId ? followRealId(entry, this.entryFor) : entry;
  };

  /**
   * Opens the entries that `keepCache` restores, even if no view reads them, so that a collection
   * keeps their rows up to date. Otherwise a row that is deleted now would be back on the next page.
   */
  openRestoredEntries(): void {
    if (this.#opensRestored || isServer()) return;
    this.#opensRestored = true;
    forEachRestored(this.cache, (query) => {
      // An entry that was stored without its arguments most often has them at the end of its key.
      const args = argumentsOf.get(query) ?? query.queryKey.slice(1);
      if (this.#hashFor(args) === query.queryHash) outside(() => this.entryFor(...args));
    });
  }

  #hashFor(args: unknown[]): string | undefined {
    try {
      return this.cache.defaultQueryOptions(this.optionsOf(...args)!).queryHash;
    } catch {
      // These are the arguments of another resource.
      return undefined;
    }
  }

  #withOwnRules(given: DefaultedQueryObserverOptions): DefaultedQueryObserverOptions {
    const options = { ...given } as DefaultedQueryObserverOptions & Tree;
    const { staleTime, queryHash, queryFn } = given;
    if (typeof queryFn === "function") {
      options.queryFn = (context) => sendInspected("load", () => queryFn(context));
    }
    if (staleTime === "static" || typeof staleTime === "function") {
      // TanStack never refetches static data, but stored data may be a day old.
      options.staleTime = (query) => {
        if (isOnlyRestored(query)) return 0;
        return typeof staleTime === "function" ? staleTime(query) : staleTime;
      };
    }
    for (const name of this.isInfinite ? ["getNextPageParam", "getPreviousPageParam"] : []) {
      const getParam = options[name] as ((...args: unknown[]) => unknown) | undefined;
      if (!getParam) continue;
      // A page that has gained or lost rows on this page would give a wrong cursor.
      options[name] = (page: unknown, pages: unknown[], ...params: unknown[]) => {
        const overlay = this.store().bridges.get(queryHash)?.overlay;
        const asLoaded = (one: unknown): unknown => overlay?.pageAsLoaded(one) ?? one;
        return getParam(asLoaded(page), pages.map(asLoaded), ...params);
      };
    }
    return options;
  }

  /**
   * Returns the existing entry for these arguments and options, or else `made`. An entry with data
   * to show gets a bridge.
   */
  #find(made: Entry): Entry {
    const store = this.store();
    const { hash, options } = made;
    const bridge = store.bridges.get(hash);
    if (!bridge || runningView.firstRender) store.takeServedData(made);
    if (!bridge) {
      // On a server, what one user's arguments give must not stay for the next.
      const mayKeep = !isServer() || !this.isShared || server.request?.();
      const { initialData, placeholderData, knownData } = options;
      const standsIn = [initialData, placeholderData, knownData].some((one) => one !== undefined);
      if ((mayKeep && standsIn) || store.client.getQueryCache().get(hash)) store.open(made);
      return made;
    }
    const entry =
      bridge.observers.find(made)?.spec ??
      (haveSameOptions(bridge.spec, made) ? bridge.spec : made);
    entry.options = options;
    bridge.spec = entry;
    bridge.observers.refresh(entry);
    return entry;
  }

  #watchForRealId(bridge: QueryBridge<Entry>): void {
    if (!outside(() => idHooks?.holdsTempId(bridge.spec.args))) return;
    handOverWhenReal(bridge, (args) => this.store().open(this.entryFor(...args)));
  }
}

function warnOfIgnored(options: Tree): void {
  for (const name of ["select", "throwOnError", "suspense", "notifyOnChangeProps"]) {
    if (!options[name]) continue;
    warn(
      "ignored-option",
      `resource: ${name} is ignored. A view derives what it needs from data and error, and runs again for just what it read.`,
    );
  }
}

/** `todos.data` for `todos().data` would be `undefined` for ever. */
function warnIfUncalled(resource: object): void {
  for (const name of [
    "data",
    "validate",
    "status",
    "error",
    "fetching",
    "load",
    "receive",
    "more",
  ]) {
    const get = (): void =>
      warn(
        "uncalled-resource",
        `${runningView.label ?? "resource"}: ${name} belongs to an entry. Call the resource: todos().${name}, not todos.${name}.`,
      );
    Object.defineProperty(resource, name, { get, configurable: true });
  }
}

export function define(
  optionsOf: (...args: never[]) => unknown,
  { client: cache = client, refetch = true }: ResourceOptions = {},
  { isInfinite = false } = {},
): never {
  if (typeof optionsOf !== "function") {
    throw new TypeError("resource takes a function that gives a query's options.");
  }
  if (!cache?.getQueryCache) throw new TypeError("resource: client must be a QueryClient.");
  const definition = new ResourceDefinition(optionsOf as never, cache, refetch, isInfinite);
  const resource = Object.assign((...args: unknown[]) => definition.entryFor(...args), {
    [DEFINITION]: definition,
    produce: (recipe: DataRecipe) => definition.store().produce(recipe),
    invalidate: () => definition.store().bridges.forEach(({ spec }) => spec.invalidate()),
  });
  if (DEV) warnIfUncalled(resource);
  return resource as never;
}
