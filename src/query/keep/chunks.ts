/**
 * Cuts the long lists in some data into chunks, each named by a hash of what it has. A changed row
 * then makes one new chunk, and all the others keep their names, in every tab.
 *
 * Where a chunk ends depends on the row there, and not on its index, so adding a row moves no other
 * boundary. A long list of names is cut up again in the same way:
 *
 *   50,000 rows  →  800 chunks of rows  →  12 chunks of names  →  { $chunks: [12 names], depth: 2 }
 */
import { type Tree, has, isObject, isPlain, toTagged } from "../../extension.js";

/** A list is cut up if it has more characters than this. */
const MAX_INLINE_LENGTH = 16_000;
/** A chunk ends after one item in so many, or once it has this many characters. */
const AVERAGE_ITEMS = 64;
const MAX_CHUNK_LENGTH = 6000;
/** How far down lists are looked for, as in `{ result: { rows } }`. */
const MAX_DEPTH = 3;

export interface Chunk {
  readonly name: string;
  readonly items: readonly unknown[];
  /** In characters. */
  readonly length: number;
}

/** What stands in the place of a list. `depth` is how many levels of chunks lie beneath. */
export interface ChunkedList {
  readonly $chunks: string[];
  readonly depth: number;
}

/** The chunk that each row begins, so that one which has not changed is not hashed again. */
const chunkByFirstItem = /* @__PURE__ */ new WeakMap<object, Chunk>();

function remember(chunk: Chunk): Chunk {
  const [first] = chunk.items;
  if (isObject(first)) chunkByFirstItem.set(first, chunk);
  return chunk;
}

function knownChunkAt(items: readonly unknown[], start: number): Chunk | undefined {
  const known = chunkByFirstItem.get(items[start] as object);
  return known?.items.every((item, index) => item === items[start + index]) ? known : undefined;
}

/** Two FNV-1a hashes with different primes, which make 64 bits together. */
function newChunkAt(items: readonly unknown[], start: number): Chunk {
  let low = 0x811c9dc5;
  let high = 0x2545f491;
  let length = 0;
  let end = start;
  for (let isBoundary = false; !isBoundary;) {
    const item = items[end];
    const text = typeof item === "string" ? `"${item}"` : (toTagged(item ?? null) as string);
    let own = 0;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      own = Math.imul(own ^ code, 16_777_619);
      high = Math.imul(high ^ code, 0x5bd1e995) ^ (high >>> 15);
    }
    low = Math.imul(low ^ own, 16_777_619);
    length += text.length;
    end++;
    const isNatural = (own >>> 16) % AVERAGE_ITEMS === 0;
    isBoundary =
      isNatural || length > MAX_CHUNK_LENGTH || end === items.length || !!knownChunkAt(items, end);
  }
  const name = [low, high].map((hash) => (hash >>> 0).toString(36)).join(".");
  return remember({ name, items: items.slice(start, end), length });
}

function cut(items: readonly unknown[]): Chunk[] {
  const chunks: Chunk[] = [];
  for (let start = 0; start < items.length; start += chunks.at(-1)!.items.length) {
    chunks.push(knownChunkAt(items, start) ?? newChunkAt(items, start));
  }
  return chunks;
}

/** Replaces the lists in some data, or what stands for them. */
export function mapLists(data: unknown, replace: (list: unknown) => unknown, depth = 0): unknown {
  if (Array.isArray(data) || has(data, "$chunks")) return replace(data);
  if (!isPlain(data) || depth === MAX_DEPTH) return data;
  const entries = Object.entries(data).map(([key, value]) => [
    key,
    mapLists(value, replace, depth + 1),
  ]);
  return Object.fromEntries(entries) as Tree;
}

/** Returns the data with a `ChunkedList` for each long list, and the chunks by their names. */
export function toChunks(data: unknown): { outline: unknown; chunks: Map<string, Chunk> } {
  const chunks = new Map<string, Chunk>();
  const outline = mapLists(data, (list) => {
    if (!Array.isArray(list)) throw new TypeError("The data has a $chunks of its own.");
    let items: readonly unknown[] = list;
    for (let depth = 0; ; depth++) {
      const pieces = cut(items);
      const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
      // The names go into a record that each change writes, so few of them are allowed there.
      const isShort = length <= (depth ? MAX_INLINE_LENGTH / 8 : MAX_INLINE_LENGTH);
      if (isShort) return depth ? { $chunks: items, depth } : list;
      for (const piece of pieces) chunks.set(piece.name, piece);
      items = pieces.map(({ name }) => name);
    }
  });
  return { outline, chunks };
}

/** `chunkNamed` throws for one that is missing. */
export function fromChunks(outline: unknown, chunkNamed: (name: string) => Chunk): unknown {
  return mapLists(outline, (list) => {
    if (Array.isArray(list)) return list;
    const { $chunks, depth } = list as ChunkedList;
    let items: unknown[] = $chunks;
    for (let level = 0; level < depth; level++) {
      const names = items;
      items = [];
      for (const name of names) items.push(...remember(chunkNamed(name as string)).items);
    }
    return items;
  });
}
