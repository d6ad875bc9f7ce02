/** Makes `db.waiting`. A change costs the same however many edits wait, apart from copying the array. */
import { type Run, tracked } from "../../extension.js";
import { realId } from "../../ids/index.js";
import type { Session } from "../session.js";
import type { WaitingEdit } from "../types.js";
import { summarize } from "./summary.js";

export class WaitingEdits {
  /** How many edits have been saved since none was waiting. */
  savedCount = 0;
  /** Oldest first. */
  readonly runs: Run[] = [];
  /** One for each run. They are made only once something has asked for the list. */
  #items?: WaitingEdit[];
  #list?: readonly WaitingEdit[];

  constructor(private readonly session: Session) {
    session.queue.changes.subscribe(() => (this.#list = undefined));
  }

  /** It is the same array until something changes. */
  get list(): readonly WaitingEdit[] {
    this.#items ??= this.runs.map((run) => this.#describe(run));
    return (this.#list ??= this.#items.slice());
  }

  add(run: Run): void {
    const { queue } = this.session;
    const isEarlier = (other: Run): boolean => queue.orderOf(other) <= queue.orderOf(run);
    // An action from another page may be older than this page's own.
    const index = run.restored ? this.runs.findLastIndex(isEarlier) + 1 : this.runs.length;
    this.runs.splice(index, 0, run);
    this.#items?.splice(index, 0, this.#describe(run));
    this.#changed();
  }

  delete(run: Run): void {
    const index = this.runs.at(-1) === run ? this.runs.length - 1 : this.runs.indexOf(run);
    if (index < 0) return;
    this.runs.splice(index, 1);
    this.#items?.splice(index, 1);
    if (run.outcome!.status === "done") this.savedCount++;
    if (!this.runs.length) this.savedCount = 0;
    this.#changed();
  }

  #changed(): void {
    this.#list = undefined;
    this.session.queue.changes.notify();
  }

  /** What can change is a getter, which a view follows. */
  #describe(run: Run): WaitingEdit {
    const { queue, names } = this.session;
    const summary = summarize(names, { action: run.action, createdIds: run.identity?.createdIds });
    const members = {
      get isSent() {
        return tracked(queue.changes, () => queue.isSent(run));
      },
      get error() {
        return tracked(queue.changes, () => queue.deliveryOf(run)?.error);
      },
      cancel: () => run.abort(),
    };
    const { id } = summary;
    const item = Object.defineProperties(
      summary,
      Object.getOwnPropertyDescriptors(members),
    ) as WaitingEdit;
    if (summary.kind === "action")
      return Object.defineProperty(item, "action", { get: () => run.action });
    return Object.defineProperties(item, {
      id: { get: () => realId(id) },
      fields: { get: () => names.editOf(run)!.fields },
    });
  }
}
