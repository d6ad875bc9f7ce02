import { now } from "../../action/clock.js";
import type { Venue } from "../../action/engine.js";
import type { Run } from "../../action/run.js";
import { equal } from "../../model/share.js";
import { type Tree, put } from "../../model/tree.js";
import { announce } from "../../scope/witness.js";
import { Verdict, type Write, isContested, judge } from "../overlap/verdict.js";
import type { Arrival } from "../resource/layer.js";
import type { Slot } from "../resource/slot.js";
import { only } from "./leaves.js";

/** A row's fields, `null` if it is gone, or `undefined` if nothing is known of it. */
export type Value = Tree | null | undefined;

/** Stands among a write's fields for the row's being there at all. */
export const WHOLE = "";

export interface RowWrite extends Write {
  readonly run?: Run;
  readonly fields: Set<string>;
}

/** The actions that change one row. */
export interface Edits extends Venue {
  row: Row;
  /** Those of the actions in flight. */
  readonly writes: Map<Run, RowWrite>;
  /** The action in flight that adds the row, and what it added. */
  adding?: { readonly run: Run; readonly row: Tree };
  readonly shown: Value;
  /** What lists take the row to have been before these actions. */
  readonly basis: Value;
  /** Each value that the server may have had while they were on their way. */
  readonly versions: Value[];
  /** Whether news of a field would have to go both beneath an edit in flight and above a finished one. */
  isTangled(field: string): boolean;
  /** Puts news beneath the edits, or with `null` or `undefined` replaces the row. Gives the confirmed value. */
  beneath(news: Value): Value;
}

/** Where an entry has rows. */
export interface Place {
  readonly slot: Slot;
  /** What is shown of a row has changed. */
  touch(row: Row, old: Value): void;
  /** A row's confirmed value has changed. */
  follow(row: Row, old: Value, mayMove: boolean): void;
  redraw(): void;
  reload(): void;
}

/** All that is known of one row, and since when. */
export class Row {
  /** The confirmed value. */
  value: Value;
  /** When it was first heard of, and when something last came that its writes knew nothing of. */
  born = 0;
  since = 0;
  /** Set while actions change it. */
  line?: Edits;
  /** The places that have it in their confirmed data. */
  readonly sites = new Set<Place>();
  /** When the last write to each field ended. */
  written?: Map<string, number>;
  /** When a write last failed. The server may have carried it out all the same. */
  failed = 0;
  /** The values that were not taken, to be compared with those that stand in the end. */
  aside?: Map<string, unknown>;
  /** For each field, when the load began that its value is from. */
  readonly #stamps: Record<string, number> = Object.create(null);

  constructor(
    public key: string,
    private readonly version: string | undefined,
  ) {}

  /** The value with the edits on top. */
  get shown(): Value {
    return this.line ? this.line.shown : this.value;
  }

  /** Whether a write to the field, or with none to the row, overlapped an answer that was asked for then. */
  isWritten(began: number, field?: string, except?: Run): boolean {
    const { line, written } = this;
    if (!line && !written) return false;
    const ended = [...(written ?? [])].map(([name, ended]): RowWrite => ({
      sent: 0,
      ended,
      fields: new Set([name]),
    }));
    return isContested(
      [...(line?.writes.values() ?? []), ...ended],
      began,
      ({ run, fields }) => (!run || run !== except) && (field === undefined || fields.has(field)),
    );
  }

  /** Picks the fields of a copy that count. `answered` is the action whose answer it is. */
  sift(copy: Tree, { began, came }: Arrival, answered?: Run): Tree {
    const { value, version } = this;
    const known = (answered && (this.shown ?? value ?? this.line?.adding?.row)) ?? value ?? {};
    const [theirs, ours] = [copy, value].map((row) => (version ? row?.[version] : undefined)) as [
      number,
      number,
    ];
    const news: Tree = {};
    for (const field of Object.keys(copy)) {
      const isKnown = field in known;
      const isOlder = theirs < ours || (!(theirs > ours) && began < (this.#stamps[field] ?? 0));
      if (isKnown && isOlder) continue;
      const isHeld =
        this.isWritten(began, field, answered) || (!answered && !!this.line?.isTangled(field));
      const verdict = judge(isHeld, isKnown, true);
      if (verdict === Verdict.SetAside) {
        (this.aside ??= new Map()).set(field, copy[field]);
        announce({ type: "field", key: this.key, field });
        continue;
      }
      if (verdict === Verdict.TakeInDoubt) this.doubt(came);
      this.#stamps[field] = began;
      if (answered || !isKnown || !equal(known[field], copy[field])) put(news, field, copy[field]);
    }
    return news;
  }

  /** Takes in a copy that was loaded or pushed. Says whether the confirmed value has changed. */
  learn(copy: Tree, arrival: Arrival): boolean {
    const { value, line } = this;
    if (value === null && arrival.began < this.#stamps[WHOLE]!) return false;
    // It is this page's own creation, whose answer is yet to come.
    if (!value && line?.adding) return false;
    if (!value) {
      this.born = arrival.came;
      if (value === undefined && this.isWritten(arrival.began)) this.doubt(arrival.came);
    }
    const news = this.sift(copy, arrival);
    if (value && !Object.keys(news).length) return false;
    this.value = line ? line.beneath(news) : value ? { ...value, ...news } : copy;
    return true;
  }

  /** A copy with the confirmed values in the fields that it has, and in those that were written here. */
  conform(copy: Tree): Tree {
    const { value, written } = this;
    if (!value || copy === value) return copy;
    const fields = Object.keys(value).filter((field) => field in copy || written?.has(field));
    const isSame =
      fields.length === Object.keys(copy).length &&
      fields.every((field) => equal(copy[field], value[field]));
    return isSame ? copy : only(value, fields);
  }

  /** What came at this time may hold the writes in flight. Only another load can tell. */
  doubt(came: number): void {
    if (!came) return;
    this.since = came;
    (this.aside ??= new Map()).set(WHOLE, true);
  }

  /** No load that began before now brings it back. */
  bury(): void {
    this.value = null;
    this.#stamps[WHOLE] = now();
  }
}
