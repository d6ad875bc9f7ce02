import { diffArrays } from "diff";

/** Comparing two texts is given up after this many milliseconds, or this many changed words. */
const LIMITS = { timeout: 50, maxEditLength: 2000 };

/** These scripts have no spaces, so there each character counts as a word. */
const UNSPACED =
  "[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}]";
/** A run of other letters and digits, a run of spaces, or any one character. */
const WORD = /* @__PURE__ */ new RegExp(
  `(?:(?!${UNSPACED})[\\p{L}\\p{N}\\p{M}])+|\\s+|.\\p{M}*`,
  "gsu",
);

/** The words of the base from `start` up to `end`, and what one user has put in their place. */
interface Replacement {
  readonly start: number;
  end: number;
  text: string;
}

const wordsOf = (text: string): string[] => text.match(WORD) ?? [];

function replacementsIn(base: string[], text: string): Replacement[] | undefined {
  const parts = diffArrays(base, wordsOf(text), LIMITS);
  if (!parts) return undefined;
  const replacements: Replacement[] = [];
  let position = 0;
  for (const { added, removed, value } of parts) {
    if (added || removed) {
      if (replacements.at(-1)?.end !== position)
        replacements.push({ start: position, end: position, text: "" });
      const replacement = replacements.at(-1)!;
      if (added) replacement.text += value.join("");
      else replacement.end += value.length;
    }
    if (!added) position += value.length;
  }
  return replacements;
}

/**
 * Merges text word by word. It gives `undefined`, for a conflict, if both users have changed the same
 * words or have added different ones at the same place, and if the texts are too large to merge in a moment.
 *
 * @example
 * mergeText("a red boat", "a big red boat", "a red ship"); // "a big red ship"
 */
export function mergeText(
  base: string | null | undefined,
  mine: string | null | undefined,
  theirs: string | null | undefined,
): string | undefined {
  if ((mine ?? "") === (base ?? "") || mine === theirs) return theirs ?? "";
  if ((theirs ?? "") === (base ?? "")) return mine ?? "";
  const words = wordsOf(base ?? "");
  const ours = replacementsIn(words, mine ?? "");
  const others = ours && replacementsIn(words, theirs ?? "");
  if (!others) return undefined;

  let merged = "";
  let last: Replacement | undefined;
  for (const next of [...ours, ...others].sort((a, b) => a.start - b.start || a.end - b.end)) {
    const position = last?.end ?? 0;
    const isSamePlace = next.start === last?.start && next.end === last.end;
    if (isSamePlace && next.text === last!.text) continue;
    if (isSamePlace || next.start < position) return undefined;
    merged += words.slice(position, next.start).join("") + next.text;
    last = next;
  }
  return merged + words.slice(last?.end ?? 0).join("");
}
