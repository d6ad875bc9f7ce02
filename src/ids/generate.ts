/** What a temporary id looks like. */

export type Id = string | number;

/** A numeric id is above this, and so above any id that a server is likely to make. */
const NUMBER_FLOOR = 2 ** 52;

/** Above the floor, 41 bits count the milliseconds since 2026, and 11 hold the page's random tag. */
const EPOCH = Date.UTC(2026, 0);
const PAGE_TAGS = 2048;

/** Matches the temporary ids inside a longer text. */
export const ID_IN_TEXT = /temp_[\da-z]{21}|\d{16}/g;

let pageTag: number | undefined;
let lastTick = 0;

const randomWords = (count: number): Uint32Array => crypto.getRandomValues(new Uint32Array(count));

export function generateTextId(): string {
  const parts = Array.from(randomWords(3), (word) => word.toString(36).padStart(7, "0"));
  return `temp_${parts.join("")}`;
}

/** Each id is higher than the last, so a list sorted by id has a new row where it will stay. */
export function generateNumberId(): number {
  pageTag ??= randomWords(1)[0]! % PAGE_TAGS;
  lastTick = Math.max(lastTick + 1, Date.now() - EPOCH);
  return NUMBER_FLOOR + lastTick * PAGE_TAGS + pageTag;
}

/** Makes the ids that this page generates from now on higher than one from another page. */
export function stayAbove(id: number): void {
  lastTick = Math.max(lastTick, Math.floor((id - NUMBER_FLOOR) / PAGE_TAGS));
}

/** A quick test that rules out nearly all other values. */
export function mayBeTempId(value: unknown): value is Id {
  if (typeof value === "string") return value.length > 15;
  return typeof value === "number" && value > NUMBER_FLOOR;
}
