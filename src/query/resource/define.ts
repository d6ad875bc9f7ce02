import { type QueryClient, type QueryObserverOptions, skipToken } from "@tanstack/query-core";
import { outside } from "../../action/ambient.js";
import { seams } from "../../action/seams.js";
import { DEV, drawing, warn } from "../../dev.js";
import { type Tree, ensure } from "../../model/tree.js";
import { firstDraw } from "../../reads/first-draw.js";
import { currentReads } from "../../reads/reads.js";
import { client } from "../client.js";
import { isServer, server } from "../served.js";
import type { ResourceOptions } from "../types.js";
import type { DataRecipe } from "./edits.js";
import { Entry, type Home } from "./entry.js";
import { Ledger } from "./ledger.js";
import type { Slot } from "./slot.js";
import { handOver, standIn } from "./unnamed.js";
import { isAlike } from "./watches.js";

/** The key under which a resource has its `Definition`, for collections. */
export const DEFINITION = Symbol();

/** The inside of one resource. */
export class Definition implements Home {
  readonly isShared: boolean;
  readonly lastRead = new WeakMap<object, Slot>();
  /** Each is told of every slot that is opened. */
  readonly greeters: ((slot: Slot<Entry>) => void)[] = [(slot) => this.#greet(slot)];
  readonly #ledgers = new WeakMap<QueryClient, Ledger<Entry>>();

  constructor(
    private readonly optionsOf: (...args: unknown[]) => QueryObserverOptions | undefined,
    private readonly cache: QueryClient,
    private readonly refetch: boolean,
    readonly isInfinite: boolean,
  ) {
    this.isShared = cache === client;
  }

  ledger(): Ledger<Entry> {
    const own = server.request?.()?.client ?? this.cache;
    return ensure(this.#ledgers, own, () => new Ledger(own, this.refetch, this.greeters));
  }

  readonly entryFor = (...given: unknown[]): Entry => {
    const { ids } = seams;
    const args = ids?.meet(given) ?? given;
    const isUnnamed = ids?.isUnnamed(args);
    const own = this.optionsOf(...args);
    if (!Array.isArray(own?.queryKey)) {
      throw new TypeError('resource: the options need a queryKey, such as ["article", slug].');
    }
    const options = this.cache.defaultQueryOptions(
      isUnnamed ? { ...own, queryFn: skipToken, _defaulted: false } : own,
    );
    if (DEV) warnOfIgnored(options as unknown as Tree);
    const entry = outside(() => this.#find(new Entry(this, options, args)));
    return isUnnamed ? standIn(entry, ids!, this.entryFor) : entry;
  };

  /** Gives the entry that there is for such a call, if any. Opens one that has something to show. */
  #find(made: Entry): Entry {
    const ledger = this.ledger();
    const { hash, options } = made;
    const slot = ledger.slots.get(hash);
    if (!slot || firstDraw) ledger.takeServed(made);
    if (!slot) {
      // On a server, what one user's arguments give must not stay for the next.
      const mayKeep = !isServer() || !this.isShared || server.request?.();
      const standsIn = options.initialData !== undefined || options.placeholderData !== undefined;
      if ((mayKeep && standsIn) || ledger.client.getQueryCache().get(hash)) ledger.open(made);
      return made;
    }
    const entry =
      slot.watches.find(made)?.target ?? (isAlike(slot.target, made) ? slot.target : made);
    entry.options = options;
    slot.target = entry;
    slot.watches.refresh(entry);
    return entry;
  }

  #greet(slot: Slot<Entry>): void {
    const { ids } = seams;
    if (!ids || !outside(() => ids.isUnnamed(slot.target.args))) return;
    handOver(slot, ids, (args) => this.ledger().open(this.entryFor(...args)));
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
        `${(currentReads() && drawing.label) || "resource"}: ${name} belongs to an entry. Call the resource: todos().${name}, not todos.${name}.`,
      );
    Object.defineProperty(resource, name, { get, configurable: true });
  }
}

export function define(
  optionsOf: (...args: never[]) => unknown,
  { client: cache = client, refetch = true }: ResourceOptions = {},
  isInfinite = false,
): never {
  if (typeof optionsOf !== "function") {
    throw new TypeError("resource takes a function that gives a query's options.");
  }
  if (!cache?.getQueryCache) throw new TypeError("resource: client must be a QueryClient.");
  const definition = new Definition(optionsOf as never, cache, refetch, isInfinite);
  const resource = Object.assign((...args: unknown[]) => definition.entryFor(...args), {
    [DEFINITION]: definition,
    produce: (recipe: DataRecipe) => definition.ledger().produce(recipe),
    invalidate: () => definition.ledger().slots.forEach(({ target }) => target.invalidate()),
  });
  if (DEV) warnIfUncalled(resource);
  return resource as never;
}
