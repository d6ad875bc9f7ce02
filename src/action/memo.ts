import { DEV, warn } from "../dev.js";
import { comparableKey } from "../model/keys.js";
import { ensure } from "../model/tree.js";
import { Lookalikes } from "./lookalikes.js";

interface MemoEntry {
  value: unknown;
  readonly fn: unknown;
  /**
   * The invocation that last asked for this entry. `guessed` is set if that matched it by source
   * text alone.
   */
  seen: number;
  guessed?: boolean;
  /** Set once `fn` has shown itself to be the same object in every invocation. */
  stable?: boolean;
}

/** The entries of one key, or of one source text, and what this invocation has done with them. */
interface Group {
  readonly entries: MemoEntry[];
  /** This invocation has used all the entries before this index. */
  next: number;
  guessed?: boolean;
  grown?: boolean;
}

const newGroup = (): Group => ({ entries: [], next: 0 });

/**
 * Remembers the results of `io`, `once` and `tempId` calls from one invocation of a handler to the
 * next.
 *
 * A call is recognised by its key. With no key it is recognised by its function: the very object if
 * that comes again, and otherwise its source text. Calls that look the same are matched in order,
 * so a new branch in the handler does not shift the others.
 */
export class Memo {
  /** Set when a call was given another call's entry. Invoking the handler again puts that right. */
  hasGuessedWrong = false;
  /** By kind, and then by key or source. */
  readonly groups = new Map<string, Map<unknown, Group>>();
  /** How many invocations have begun since the memo was made. */
  invocation = 0;
  #lookalikes?: Lookalikes;

  constructor(private readonly run: { readonly title: string; readonly handler?: unknown }) {}

  /**
   * Returns the remembered value, or makes it. With no `key`, `fn` identifies the call. `site` is
   * for development warnings.
   */
  recall<T>(kind: string, key: unknown, make: () => T, fn?: { name: string }, site?: string): T {
    if (key != null) fn = undefined;
    else {
      const source = String(fn);
      // All bound functions have the same source text, so they go by name.
      key = source.includes("[native code]") ? fn!.name : source;
      if (DEV) {
        this.#lookalikes ??= new Lookalikes(this.run.handler);
        this.#lookalikes.note(kind, source, site);
      }
      kind += " by source";
    }
    const groups = ensure(this.groups, kind, () => new Map<unknown, Group>());
    return this.#take(ensure(groups, comparableKey(key), newGroup), fn, make);
  }

  /**
   * Warns if an invocation that has returned or waits made more or fewer look-alike calls than the
   * last.
   */
  review({ returned }: { returned: boolean }): void {
    const isUnsure = ({ entries, guessed, grown }: Group): unknown =>
      guessed &&
      (grown ||
        (DEV && this.#lookalikes?.mixed) ||
        (returned && entries.some((entry) => this.#isFree(entry))));
    if (this.#all.some(isUnsure)) {
      warn("needs-keys", `${this.run.title} may mix up its io or once calls. Give each a { key }.`);
    }
  }

  /** Starts the count again, for a new invocation. */
  rewind(): void {
    this.invocation++;
    this.hasGuessedWrong = false;
    if (DEV) this.#lookalikes?.rewind();
    for (const group of this.#all) Object.assign(group, { next: 0, guessed: false, grown: false });
  }

  get #all(): Group[] {
    const all: Group[] = [];
    for (const groups of this.groups.values()) all.push(...groups.values());
    return all;
  }

  #isFree(entry: MemoEntry): boolean {
    return entry.seen !== this.invocation;
  }

  #take<T>(group: Group, fn: unknown, make: () => T): T {
    const { entries } = group;
    while (entries[group.next] && !this.#isFree(entries[group.next]!)) group.next++;
    const findFree = (test: (entry: MemoEntry) => unknown): MemoEntry | undefined => {
      for (let i = group.next; i < entries.length; i++)
        if (this.#isFree(entries[i]!) && test(entries[i]!)) return entries[i];
    };
    let entry = findFree((one) => one.fn === fn);
    const given = !entry && group.guessed && entries.find((one) => one.fn === fn && one.guessed);
    if (given) {
      // An earlier call, whose function only looks the same, has taken this function's entry.
      this.hasGuessedWrong = true;
      given.stable = true;
      return given.value as T;
    }
    entry ??= findFree((one) => !one.stable);
    if (!entry) {
      entry = { value: make(), fn, seen: 0 };
      entries.push(entry);
      group.grown = true;
    }
    entry.seen = this.invocation;
    entry.guessed = entry.fn !== fn;
    group.guessed ||= entry.guessed;
    return entry.value as T;
  }
}

/** All the entries of one kind, whether they are known by key or by source text. */
export function entriesOf<T>(memo: Memo, kind: string): { value: T }[] {
  return [kind, `${kind} by source`]
    .flatMap((name) => [...(memo.groups.get(name)?.values() ?? [])])
    .flatMap(({ entries }) => entries as { value: T }[]);
}
