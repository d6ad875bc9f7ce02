import type { Activity } from "../../action/activity.js";
import { now } from "../../action/clock.js";
import { failBroken } from "../../action/places.js";
import type { Run } from "../../action/run.js";
import type { Snapshot } from "../../model/apply.js";
import { Mutation } from "../../model/mutation.js";
import { Timeline } from "../../model/timeline.js";
import { ensure } from "../../model/tree.js";
import { changedFields, only } from "./leaves.js";
import type { Edits, Row, RowWrite, Value } from "./row.js";

/** Whom a line tells of what it does to its row. */
export interface Registry {
  touch(row: Row, old: Value): void;
  confirm(row: Row, value: Value, isAdded: boolean): void;
  receive(row: Row, news: Value): void;
  name(row: Row): void;
  close(row: Row): void;
  redraw(): void;
  flush(): void;
}

/** Since each row has a line of its own, a failure replays no other's actions. */
export class RowLine implements Edits {
  readonly timeline: Timeline;
  readonly writes = new Map<Run, RowWrite>();
  adding: Edits["adding"];
  /** The fields of actions that have finished, and may yet be replayed behind one in flight. */
  readonly #finished = new Set<string>();
  #seen: Snapshot;
  #confirmed: Value;

  constructor(
    public row: Row,
    private readonly table: Registry,
  ) {
    this.timeline = new Timeline({ row: (this.#confirmed = row.value) });
    this.#seen = this.timeline.state;
  }

  get shown(): Value {
    return this.timeline.state.model.row as Value;
  }

  get basis(): Value {
    return this.adding ? undefined : this.row.value;
  }

  get versions(): Value[] {
    const turns = [...this.writes.keys()].map((run) => run.places.in(this.timeline)?.turn);
    return [
      this.basis,
      ...turns.flatMap((turn) => (turn?.after ? [turn.after.model.row as Value] : [])),
    ];
  }

  isTangled(field: string): boolean {
    return (
      this.#finished.has(field) && [...this.writes.values()].some(({ fields }) => fields.has(field))
    );
  }

  beneath(news: Value): Value {
    const { timeline } = this;
    const base = (timeline.line.base ?? timeline.state.model).row as Value;
    timeline.startFrom({ row: news && { ...base, ...news } });
    // The news has what finished actions did, so those must not be made on it again.
    const later =
      news &&
      only(
        news,
        Object.keys(news).filter((field) => this.#finished.has(field)),
      );
    if (later && Object.keys(later).length && timeline.line.first) {
      const mutation = new Mutation(({ row }) => row && Object.assign(row, later));
      timeline.add(timeline.open(), mutation, true);
    }
    this.#confirmed = timeline.confirmed.row as Value;
    this.#show();
    return this.#confirmed;
  }

  welcome(run: Run): void {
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
    const isAdded = this.adding?.run === run;
    this.#confirm(isAdded && run.outcome!.status === "done");
    if (isAdded) this.adding = undefined;
    this.#show();
    if (!write) return;
    const { row } = this;
    this.writes.delete(run);
    if (run.sent && run.outcome!.status !== "done") row.failed = now();
    for (const field of write.fields) {
      if (run.sent) (row.written ??= new Map()).set(field, now());
      if (run.outcome!.status === "done") this.#finished.add(field);
    }
    if (!this.timeline.line.first) this.#finished.clear();
    if (isAdded) this.table.redraw();
    if (!this.writes.size && row.line === this) this.table.close(row);
  }

  trace(_: Run, phase: string): void {
    if (phase === "commit") this.#confirm();
    this.#show();
  }

  observe({ type }: Activity): void {
    if (type !== "identify") return;
    this.table.name(this.row);
    this.#confirm();
    this.#show();
  }

  flush(): void {
    failBroken();
    this.#show();
    this.table.flush();
  }

  #confirm(isAdded?: boolean): void {
    const { row, table } = this;
    const [old, value] = [
      this.#confirmed,
      (this.#confirmed = this.timeline.confirmed.row as Value),
    ];
    if (old === value && !isAdded) return;
    if (row.line === this) table.confirm(row, value, !!this.adding);
    // Its row has turned out to be one that this page was creating, and has that one's line now.
    else if (old && this.writes.size)
      table.receive(row, value && only(value, changedFields(old, value)));
  }

  #show(): void {
    const { state } = this.timeline;
    const old = this.#seen;
    this.#seen = state;
    if (old !== state && this.row.line === this) this.table.touch(this.row, old.model.row as Value);
  }
}
