import { DEV, warn } from "../dev.js";
import { ensure } from "../model/tree.js";
import { Lookalikes } from "./lookalikes.js";

interface Slot {
  value: unknown;
  readonly fn: unknown;
  /** The invocation that last asked for it, and whether that knew it by its source alone. */
  seen: number;
  guessed?: boolean;
  /** Set once `fn` has shown itself to be the same object in every invocation. */
  stable?: boolean;
}

/** The slots of one key, or of one source text, and what this invocation has done with them. */
interface Group {
  readonly slots: Slot[];
  /** Those before this index are taken. */
  next: number;
  guessed?: boolean;
  grown?: boolean;
}

const newGroup = (): Group => ({ slots: [], next: 0 });

/**
 * Remembers what an earlier invocation of a handler made. A thing is known by its key, or else by
 * its function: the very object if that comes again, and otherwise its source. Among equals it
 * goes by their order, so that a new branch does not shift the others.
 */
export class Memo {
  /** Set when a guess has proved wrong. Invoking the handler again puts that right. */
  misled = false;
  /** By kind, and then by key or source. */
  readonly groups = new Map<string, Map<unknown, Group>>();
  #invocation = 0;
  #lookalikes?: Lookalikes;

  constructor(private readonly run: { readonly title: string; readonly handler?: unknown }) {}

  /** Without a `key`, `fn` tells it from others. `site` is where it was called, in development. */
  recall<T>(kind: string, key: unknown, make: () => T, fn?: { name: string }, site?: string): T {
    if (key != null) fn = undefined;
    else {
      const source = String(fn);
      // All bound functions have one source.
      key = source.includes("[native code]") ? fn!.name : source;
      if (DEV) {
        this.#lookalikes ??= new Lookalikes(this.run.handler);
        this.#lookalikes.note(kind, source, site);
      }
      kind += " by source";
    }
    return this.#take(
      ensure(
        ensure(this.groups, kind, () => new Map()),
        key,
        newGroup,
      ),
      fn,
      make,
    );
  }

  /** An invocation has returned or waits. With more or fewer equals than before, it may have mixed them up. */
  review(returned: boolean): void {
    const isUnsure = ({ slots, guessed, grown }: Group): unknown =>
      guessed &&
      (grown ||
        (DEV && this.#lookalikes?.mixed) ||
        (returned && slots.some((slot) => this.#isFree(slot))));
    if (this.#all.some(isUnsure)) {
      warn("needs-keys", `${this.run.title} may mix up its io or once calls. Give each a { key }.`);
    }
  }

  /** Starts the count again, for a new invocation. */
  rewind(): void {
    this.#invocation++;
    this.misled = false;
    if (DEV) this.#lookalikes?.rewind();
    for (const group of this.#all) Object.assign(group, { next: 0, guessed: false, grown: false });
  }

  get #all(): Group[] {
    return [...this.groups.values()].flatMap((groups) => [...groups.values()]);
  }

  #isFree(slot: Slot): boolean {
    return slot.seen !== this.#invocation;
  }

  #take<T>(group: Group, fn: unknown, make: () => T): T {
    const { slots } = group;
    while (slots[group.next] && !this.#isFree(slots[group.next]!)) group.next++;
    const findFree = (test: (slot: Slot) => unknown): Slot | undefined => {
      for (let i = group.next; i < slots.length; i++)
        if (this.#isFree(slots[i]!) && test(slots[i]!)) return slots[i];
    };
    let slot = findFree((one) => one.fn === fn);
    const given = !slot && group.guessed && slots.find((one) => one.fn === fn && one.guessed);
    if (given) {
      // Its slot went to another function that looks the same.
      this.misled = given.stable = true;
      return given.value as T;
    }
    slot ??= findFree((one) => !one.stable);
    if (!slot) {
      slots.push((slot = { value: make(), fn, seen: 0 }));
      group.grown = true;
    }
    slot.seen = this.#invocation;
    slot.guessed = slot.fn !== fn;
    group.guessed ||= slot.guessed;
    return slot.value as T;
  }
}

/** Where a memo has each thing of a kind, whether it is known by its key or by its source. */
export function slotsOf<T>(memo: Memo, kind: string): { value: T }[] {
  return [kind, `${kind} by source`]
    .flatMap((name) => [...(memo.groups.get(name)?.values() ?? [])])
    .flatMap(({ slots }) => slots as { value: T }[]);
}
