/**
 * Stores an entry with long lists as a head and its chunks, so that a change writes only the chunks
 * that are new. This is format 2, which `docs/reference/formats.md` describes.
 *
 * Its records have a key of their own, so a release that reads only format 1 neither sees nor
 * deletes them. A head and its chunks change in one transaction, so they always fit together.
 */
import type { IDBPObjectStore } from "idb";
import { type Chunk, type ChunkedList, fromChunks, mapLists, toChunks } from "./chunks.js";
import { type StoredEntry, allOfKey, isValidEntry } from "./format.js";

export type EntryStore = IDBPObjectStore<unknown, [string], string, "readwrite">;

/** Its `data` has a `ChunkedList` in the place of each long list. */
type Head = Omit<StoredEntry, "format"> & { readonly format: 2 };

type ChunkRecord = Omit<Chunk, "name"> & { readonly key: string; readonly hash: string };

const chunkHash = (entryHash: string, name: string): string => `${entryHash} ${name}`;

export class LargeEntries {
  readonly key: string;
  /** For each entry that is stored here: the names of its chunks, and its head as a text. */
  readonly #known = new Map<string, { names: Set<string>; outline: string }>();

  constructor(private readonly ownKey: string) {
    this.key = `${ownKey} (format 2)`;
  }

  has(hash: string): boolean {
    return this.#known.has(hash);
  }

  /** Gives the entries that are whole. Those that `mayStay` rejects are deleted, with all stray chunks. */
  async read(store: EntryStore, mayStay: (entry: StoredEntry) => boolean): Promise<StoredEntry[]> {
    const records: (Head | ChunkRecord)[] = await store.getAll(allOfKey(this.key));
    const byHash = new Map(records.map((record) => [record.hash, record]));
    const unused = new Set(byHash.keys());
    const entries: StoredEntry[] = [];
    for (const head of records.filter((record) => "format" in record)) {
      const { hash } = head;
      const names = new Set<string>();
      const chunkNamed = (name: string): Chunk => {
        names.add(name);
        const { items, length } = byHash.get(chunkHash(hash, name)) as ChunkRecord;
        return { name, items, length };
      };
      const entry = this.#open(head, chunkNamed);
      if (!entry || !mayStay(entry)) continue;
      entries.push(entry);
      this.#known.set(hash, { names, outline: outlineOf(head) });
      unused.delete(hash);
      for (const name of names) unused.delete(chunkHash(hash, name));
    }
    await Promise.all([...unused].map((hash) => store.delete([this.key, hash])));
    return entries;
  }

  /** Returns what writes an entry, or nothing if it is small, or cannot be cut up. */
  writerFor(entry: StoredEntry): ((store: EntryStore) => Promise<void>) | undefined {
    try {
      const { outline, chunks } = toChunks(entry.data);
      const head = { ...entry, format: 2, key: this.key, data: outline } as const;
      return chunks.size ? (store) => this.#write(store, entry.hash, chunks, head) : undefined;
    } catch {
      // The data contains itself, which only format 1 can hold.
      return undefined;
    }
  }

  remove(store: EntryStore, hash: string): Promise<void> {
    return this.#write(store, hash, new Map());
  }

  #open(head: Head, chunkNamed: (name: string) => Chunk): StoredEntry | undefined {
    try {
      const entry = { ...head, format: 1, data: fromChunks(head.data, chunkNamed) } as const;
      return head.format === 2 && isValidEntry(entry) ? entry : undefined;
    } catch {
      return undefined;
    }
  }

  async #write(
    store: EntryStore,
    hash: string,
    chunks: Map<string, Chunk>,
    head?: Head,
  ): Promise<void> {
    const { key } = this;
    const stored = await this.#storedNames(store, hash);
    const requests: Promise<unknown>[] = [];
    for (const name of stored)
      if (!chunks.has(name)) requests.push(store.delete([key, chunkHash(hash, name)]));
    for (const { name, items, length } of chunks.values()) {
      if (!stored.has(name))
        requests.push(store.put({ key, hash: chunkHash(hash, name), items, length }));
    }
    if (head) requests.push(store.put(head), store.delete([this.ownKey, hash]));
    else requests.push(store.delete([key, hash]));
    if (head) this.#known.set(hash, { names: new Set(chunks.keys()), outline: outlineOf(head) });
    else this.#known.delete(hash);
    await Promise.all(requests);
  }

  /** Another tab may have written the entry since, so the stored head decides. */
  async #storedNames(store: EntryStore, hash: string): Promise<Set<string>> {
    const head: Head | undefined = await store.get([this.key, hash]);
    const known = this.#known.get(hash);
    if (head && known?.outline === outlineOf(head)) return known.names;

    const all = new Set<string>();
    for (const { $chunks, depth } of listsIn(head)) {
      let names = $chunks;
      for (let level = 1; ; level++) {
        for (const name of names) all.add(name);
        if (level === depth) break;
        const chunks = await Promise.all(
          names.map((name) => store.get([this.key, chunkHash(hash, name)])),
        );
        names = chunks.flatMap(
          (chunk: ChunkRecord | undefined) => (chunk?.items ?? []) as string[],
        );
      }
    }
    return all;
  }
}

function listsIn(head: Head | undefined): ChunkedList[] {
  const lists: ChunkedList[] = [];
  mapLists(head?.data, (list) => Array.isArray(list) || lists.push(list as ChunkedList));
  return lists;
}

const outlineOf = (head: Head): string => JSON.stringify(listsIn(head));
