/** A stored ledger only has to recognise values, so it keeps a long one as a short digest. */
import { type Tree, has, isObject } from "../../extension.js";
import { tidied } from "../../query/for-sync.js";
import { hashOf, stringify } from "../values.js";

const MAX_LENGTH = 80;
const SEEDS = [0x811c9dc5, 0x2545f491];

interface Digest {
  readonly $digest: string;
}

export const isDigest = (value: unknown): value is Digest => has(value, "$digest");

/** The same for two values that differ only as a server tidies them, or in the order of their keys. */
export function digestOf(value: unknown): string {
  const spell = (part: unknown): unknown => {
    if (!isObject(part)) return tidied(part ?? "");
    if (Array.isArray(part)) return part.some(isObject) ? part.map(spell) : part.map(spell).sort();
    return Object.keys(part)
      .sort()
      .map((key) => [key, spell(part[key])]);
  };
  const text = stringify(spell(JSON.parse(stringify(value))));
  return SEEDS.map((seed) => hashOf(text, seed)).join("");
}

/** The fields as JSON holds them, with a digest for each long value. */
export function shortened(fields: Tree): Tree {
  const shorten = (value: unknown): unknown => {
    const text = stringify(value);
    return text.length > MAX_LENGTH ? { $digest: digestOf(value) } : JSON.parse(text);
  };
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, shorten(value)]));
}
