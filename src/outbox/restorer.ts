import type { Outcome } from "../action/outcome.js";
import type { Run } from "../action/run.js";
import { atOnce } from "../action/seams.js";
import { fall } from "../ids/fall.js";
import { name } from "../ids/name.js";
import { Stage, adopt, tempOf } from "../ids/temp.js";
import type { MadeId } from "../action/identity.js";
import { repeat } from "../store/repeat.js";
import type { Box } from "./box.js";
import { Exit, type Item } from "./item.js";
import { backoff } from "./transient.js";

/** A handler may throw until the page has loaded what it reads. It is tried this often. */
const STUMBLES = 4;

/** Takes in the ids that another page has been told. */
export function learn(ids: readonly MadeId[] = []): void {
  for (const [, id, real] of ids) if (real !== undefined) name(adopt(id), real);
}

/** Puts on this page's screen the actions that were dispatched on another. */
export class Restorer {
  #launching?: Item;
  readonly #resting = new Set<Item>();

  constructor(private readonly box: Box) {}

  /** Whether a run has failed before it got as far as waiting for its turn, as under a policy. */
  isLaunching(item: Item, { status }: Outcome): boolean {
    return item === this.#launching && status === "failed";
  }

  restore(): void {
    const { box } = this;
    const { all } = box.line;
    const isDue = (item: Item): boolean =>
      !item.run &&
      !item.isPassed &&
      !item.isMissing &&
      !this.#resting.has(item) &&
      (box.isMine(item, true) || (box.options.share && !!item.action && !item.stumbles));
    if (!all.some(isDue)) return;
    box.engine.served ??= box.engine.timeline.state;

    const makers = new Map(
      all.flatMap(
        (item) => (item.action && item.record.ids?.map(([, id]) => [id, item] as const)) || [],
      ),
    );
    let later = all.flatMap(({ run }) => run ?? []);
    atOnce(() => {
      for (const item of all) {
        if (item.run && item.run === later[0]) later = later.slice(1);
        if (isDue(item) && box.line.get(item.uuid) === item && this.#canLaunch(item, makers))
          this.#launch(item, later);
      }
    });
  }

  /** Its handler has thrown before anything was sent. That is no answer of the server's. */
  stumbled(item: Item, error: unknown): void {
    const { box } = this;
    const isMine = box.isMine(item, true);
    item.stumbles++;
    item.dismiss(Exit.Leaves);
    if (!isMine) return;
    if (item.stumbles >= STUMBLES) return this.#pass(item, error);
    this.#resting.add(item);
    setTimeout(() => (this.#resting.delete(item), box.restore()), backoff(item.stumbles));
  }

  #pass(item: Item, problem?: unknown): void {
    item.isPassed = true;
    this.box.line.changed(item.lane);
    if (problem) this.box.report("has left a stored action as it is", problem);
    if (item.action) fall((item.record.ids ?? []).flatMap(([, id]) => tempOf(id) ?? []));
  }

  /** An action waits for an id only if there is a creation to wait for. */
  #canLaunch(item: Item, makers: Map<unknown, Item>): boolean {
    const { box } = this;
    if (!item.action) {
      this.#pass(item, item.problem);
      return false;
    }
    for (const id of item.record.needs ?? []) {
      learn(box.reconciler.endingOf(id)?.ids);
      const maker = makers.get(id);
      const temp = tempOf(id);
      if (
        temp?.stage === Stage.Named ||
        (temp?.stage === Stage.Unnamed && temp.runs.size && !maker)
      )
        continue;
      if (maker && !maker.isPassed) {
        adopt(id).become(Stage.Unnamed);
        continue;
      }
      if (!box.isMine(item, true)) return false;
      // Its creation may be one of those that this version cannot read.
      if (maker || box.line.all.some(({ action }) => !action)) this.#pass(item);
      else box.strand(item, id);
      return false;
    }
    return true;
  }

  #launch(item: Item, later: readonly Run[]): void {
    const { engine } = this.box;
    const { uuid, ids, props } = item.record;
    const [name, payload] = item.action!;
    this.#launching = item;
    repeat(engine, [
      name,
      payload,
      { uuid, ids, origin: { props: { ...engine.props, ...props }, later } },
    ]);
    this.#launching = undefined;
    this.box.line.changed(item.lane);
  }
}
