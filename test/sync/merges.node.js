import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { mergeKeys, mergeSets, mergeText } from "marea/sync";

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 300 });

const set = fc.uniqueArray(fc.integer({ min: 0, max: 8 }));
const flat = fc.dictionary(fc.constantFrom("a", "b", "c"), fc.nat(2), { noNullPrototype: true });
const object = fc.dictionary(fc.constantFrom("a", "b", "c"), fc.oneof(fc.nat(2), flat), {
  noNullPrototype: true,
});
const text = fc
  .array(fc.constantFrom("tide", "moon", " ", "\n", ".", "潮", "🌊"))
  .map((words) => words.join(""));

for (const [merge, value] of [
  [mergeSets, set],
  [mergeKeys, object],
  [mergeText, text],
]) {
  it(`${merge.name} gives the other side if one has not changed`, () => {
    check(value, value, (base, changed) => {
      assert.deepEqual(
        [merge(base, base, changed), merge(base, changed, base)],
        [changed, changed],
      );
    });
  });
}

it("mergeSets keeps what either has added, and drops what either has removed", () => {
  check(set, set, set, (base, mine, theirs) => {
    const stays = (item) => !base.includes(item) || (mine.includes(item) && theirs.includes(item));
    assert.deepEqual(
      mergeSets(base, mine, theirs).sort(),
      [...new Set([...mine, ...theirs])].filter(stays).sort(),
    );
  });
});

it("mergeKeys keeps each key's change, or gives a conflict", () => {
  check(flat, flat, flat, (base, mine, theirs) => {
    const merged = mergeKeys({ inner: base }, { inner: mine }, { inner: theirs })?.inner;
    const isInConflict = (key) => new Set([base[key], mine[key], theirs[key]]).size === 3;
    assert.equal(!merged, [..."abc"].some(isInConflict));
    for (const key of merged ? "abc" : [])
      assert.equal(merged[key], mine[key] === base[key] ? theirs[key] : mine[key]);
  });
});

it("mergeText loses no word that either has added", () => {
  const words = Array.from({ length: 12 }, (_, index) => `word${index}`);
  const place = fc.nat(words.length);
  const withWord = (word, index) => words.toSpliced(index, 0, word).join(" ");
  check(place, place, (myPlace, theirPlace) => {
    const merged = mergeText(
      words.join(" "),
      withWord("mine", myPlace),
      withWord("theirs", theirPlace),
    );
    if (myPlace === theirPlace) assert.equal(merged, undefined);
    else assert.deepEqual(merged.split(" ").sort(), [...words, "mine", "theirs"].sort());
  });
});

it("mergeText joins changes in a text with no spaces", () => {
  assert.equal(mergeText("今日は満潮です", "明日は満潮です", "今日は干潮です"), "明日は干潮です");
});

it("mergeText gives up on huge texts that differ throughout", () => {
  const textOf = (prefix) => Array.from({ length: 30_000 }, (_, index) => prefix + index).join(" ");
  assert.equal(
    mergeText(`${textOf("a")} end`, `${textOf("b")} end`, `${textOf("a")} close`),
    undefined,
  );
});
