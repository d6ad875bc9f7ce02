import {
  type Activity,
  Mutation,
  type Run,
  type Snapshot,
  Timeline,
  applyAsFinished,
  baseOf,
  current,
  ensure,
  failBroken,
  now,
} from "../../extension.js";
import { type RowValue, patchBetween, pickFields, withFields } from "./fields.js";
import type { Row, RowEdits, RowWrite } from "./row.js";

/** What a row's timeline tells its table. */
export interface RowListener {
  onShownChange(row: Row, old: RowValue): void;
  onConfirm(row: Row, value: RowValue, options: { isCreation: boolean }): void;
  onSave(row: Row, old: RowValue): void;
  onIdentify(row: Row): void;
  onWriteStart(run: Run, edits: RowEdits): void;
  onEditsEnded(row: Row): void;
  receive(row: Row, fields: RowValue): void;
  redraw(): void;
  flush(): void;
}

/**
 * The actions that edit one row, on a timeline whose model is `{ row }`. Since each row has its
 * own, a failure replays no other row's actions.
 */
export class RowTimeline implements RowEdits {
  readonly timeline: Timeline;
  readonly writes = new Map<Run, RowWrite>();
  creation: RowEdits["creation"];
  /** The fields of actions that have finished, and may yet be replayed behind one in flight. */
  readonly #finishedFields = new Set<string>();
  /** What the table was last told. */
  #reportedState: Snapshot;
  #reportedConfirmed: RowValue;

  constructor(
    public row: Row,
    private readonly table: RowListener,
  ) {
    this.timeline = new Timeline({ row: row.confirmed });
    this.#reportedState = this.timeline.state;
    this.#reportedConfirmed = row.confirmed;
  }

  get shown(): RowValue {
    return this.timeline.state.model.row as RowValue;
  }

  get before(): RowValue {
    return this.creation ? undefined : this.row.confirmed;
  }

  get possibleValues(): RowValue[] {
    const states = [...this.writes.keys()].flatMap((run) => this.#stateAfter(run) ?? []);
    return [this.before, ...states.map(({ model }) => model.row as RowValue)];
  }

  valueAfter(run: Run): RowValue {
    return this.#stateAfter(run)?.model.row as RowValue;
  }

  isWrittenOutOfOrder(field: string): boolean {
    if (!this.#finishedFields.has(field)) return false;
    return [...this.writes.values()].some(({ fields }) => fields.has(field));
  }

  rebase(fields: RowValue): RowValue {
    const { timeline } = this;
    const base = baseOf(timeline).row as RowValue;
    timeline.startFrom({ row: fields && withFields(base, fields) });
    // The new values include what finished actions did, so they must also go on top of those.
    const overwritten = Object.keys(fields ?? {}).filter((field) =>
      this.#finishedFields.has(field),
    );
    let lastFinished = overwritten.length ? timeline.line.last : undefined;
    while (lastFinished?.live) lastFinished = lastFinished.previous;
    if (lastFinished) {
      const newer = pickFields(fields!, overwritten);
      const putOnTop = new Mutation(
        (model) => (model.row &&= withFields(current(model).row as RowValue, newer)),
      );
      // The actions after that one are still in flight, and their answers will be newer again.
      applyAsFinished(timeline, putOnTop, lastFinished.next);
    }
    this.#reportedConfirmed = timeline.confirmed.row as RowValue;
    this.#reportShown();
    return this.#reportedConfirmed;
  }

  welcome(run: Run): void {
    if (run.sent) this.row.noteEarlierWrite(run.sent);
    else if (run.stored) run.on("send", () => this.#onSentElsewhere(run));
    this.table.onWriteStart(run, this);
    ensure(this.writes, run, () => ({
      run,
      fields: new Set<string>(),
      get sent() {
        return run.sent;
      },
    }));
  }

  release(run: Run): void {
    const write = this.writes.get(run);
    const isCreation = this.creation?.run === run;
    const isDone = run.outcome!.status === "done";
    this.#reportConfirmed({ evenIfSame: isCreation && isDone });
    if (isCreation) this.creation = undefined;
    if (isCreation && isDone) this.table.onSave(this.row, null);
    this.#reportShown();
    if (!write) return;

    const { row } = this;
    this.writes.delete(run);
    if (run.sent && !isDone) row.failedAt = now();
    if (run.sent && isDone && write.unapplied && row.confirmed === undefined) {
      (row.savedUnloaded ??= []).push({ ...write, ended: now() });
    }
    for (const field of write.fields) {
      if (run.sent) (row.writtenAt ??= new Map()).set(field, now());
      if (isDone) this.#finishedFields.add(field);
    }
    if (!this.timeline.line.first) this.#finishedFields.clear();
    if (isCreation) this.table.redraw();
    if (!this.writes.size && row.edits === this) this.table.onEditsEnded(row);
  }

  trace(_: Run, phase: string): void {
    if (phase === "commit") this.#reportConfirmed();
    this.#reportShown();
  }

  observe({ type }: Activity): void {
    if (type !== "identify") return;
    this.table.onIdentify(this.row);
    this.#reportConfirmed();
    this.#reportShown();
  }

  flush(): void {
    failBroken();
    this.#reportShown();
    this.table.flush();
  }

  #stateAfter(run: Run): Snapshot | undefined {
    return run.places.in(this.timeline)?.turn?.after;
  }

  /** Another tab may have sent the write some time ago. If the row may include it, it must not count twice. */
  #onSentElsewhere(run: Run): void {
    const { row } = this;
    if (!row.confirmed || row.receivedAt <= run.sent!) return;
    row.noteEarlierWrite(run.sent!);
    row.confirmed = this.rebase({});
    queueMicrotask(() => this.flush());
  }

  #reportConfirmed({ evenIfSame = false } = {}): void {
    const { row, table } = this;
    const old = this.#reportedConfirmed;
    const value = this.timeline.confirmed.row as RowValue;
    this.#reportedConfirmed = value;
    if (old === value && !evenIfSame) return;
    if (row.edits === this) {
      const before = row.confirmed;
      table.onConfirm(row, value, { isCreation: !!this.creation });
      // A creation counts as saved when its action has ended, with whatever came meanwhile.
      if (!this.creation) table.onSave(row, before);
    } else if (old && this.writes.size) {
      // The row turned out to be one that this page was creating, and has that creation's timeline now.
      table.receive(row, value && patchBetween(old, value));
    }
  }

  #reportShown(): void {
    const old = this.#reportedState;
    this.#reportedState = this.timeline.state;
    if (old === this.#reportedState || this.row.edits !== this) return;
    this.table.onShownChange(this.row, old.model.row as RowValue);
  }
}
