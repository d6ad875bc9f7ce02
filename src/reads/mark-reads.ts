/** How views read marks. */
import type { Snapshot } from "../model/apply.js";
import { answer, indexOf } from "../model/marks/answer.js";
import type { Question } from "../model/marks/validate.js";
import type { Read, Reads, Source } from "./reads.js";

const NO_LOCATIONS = new Map<unknown, unknown>();

/** Something that has marks: a store's model, or an entry's data. */
export class MarkSource {
  constructor(readonly snapshot: () => Snapshot) {}

  /** The objects that are above, at or inside a mark. No other object is pending. */
  get near(): ReadonlyMap<unknown, unknown> {
    return indexOf(this.snapshot())?.locations ?? NO_LOCATIONS;
  }
}

/** One answer of `validate` that a view has read. */
class Answer implements Read {
  readonly value: unknown;
  /**
   * The object that the question is about, if no mark was near it. That is so for most rows of a
   * list.
   */
  readonly unmarked?: object;

  constructor(
    readonly marked: MarkSource,
    private readonly question: Question,
  ) {
    const { item } = question;
    this.value = answer(marked.snapshot(), question);
    if (item && !marked.near.has(item)) this.unmarked = item;
  }

  changed(): boolean {
    return !Object.is(answer(this.marked.snapshot(), this.question), this.value);
  }
}

export function ask(
  marked: MarkSource,
  question: Question,
  source: Source,
  reads?: Reads,
): unknown {
  const read = new Answer(marked, question);
  reads?.add(read, source);
  return read.value;
}
