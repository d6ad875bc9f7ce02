import { type Activity, isCommit } from "../action/activity.js";
import { idHooks } from "../action/id-hooks.js";
import { Lifecycle, type Name, nameOfKey } from "../action/name.js";
import { Notifier, listen } from "../action/notify.js";
import { picked, withKeys } from "../model/pick.js";
import type { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import type { Turn } from "../model/turn.js";
import type { Store } from "../store/store.js";
import {
  type Lazy,
  LazySnapshots,
  type Step,
  areSame,
  changesSomething,
  isLate,
  lazy,
} from "./steps.js";

export interface RecorderOptions {
  readonly limit: number;
  readonly pick: readonly PropertyKey[] | undefined;
  readonly skip: readonly Name[];
  readonly merge: readonly Name[];
}

const known =
  (state: Tree): Lazy =>
  () =>
    state;

/** Records a step for each committed action of one store, and moves between the steps. */
export class HistoryRecorder extends Notifier {
  /** Replaced on each change, so that `select` can tell. */
  #steps: { past: Step[]; future: Step[] } = { past: [], future: [] };
  #present: Lazy;
  /** The action that made the last step, while nothing has come after it. */
  #lastAction?: Name;
  /** The turns that have finished since the last commit was heard of. */
  readonly #finished: Turn[] = [];
  #lazySnapshots?: LazySnapshots;
  readonly #stops: (() => void)[];

  constructor(
    private readonly store: Store,
    private readonly timeline: Timeline,
    private readonly options: RecorderOptions,
  ) {
    super();
    this.#present = this.#readConfirmed();
    timeline.keepers ??= new Set();
    this.#stops = [
      listen(timeline.keepers, (turn) => this.#onFinish(turn)),
      store.observe((activity) => this.#onActivity(activity)),
    ];
  }

  getState(): { past: Step[]; future: Step[] } {
    return this.#steps;
  }

  /** A step whose turns are still in the timeline is switched off or on there, so no other step moves. */
  move(direction: "back" | "forward"): void {
    const { past, future } = this.#steps;
    const isBack = direction === "back";
    const index = past.findLastIndex(changesSomething);
    const target = isBack ? past[index] : future[0];
    if (!target) return;
    const keys = Object.keys({ ...this.#present(), ...target.state() });
    const model = withKeys(this.store.confirmed, target.state(), keys);
    const opposite = { state: this.#present, turns: target.turns };
    this.#present = target.state;
    if (isBack) this.#setSteps(past.slice(0, index), [opposite, ...future]);
    else this.#setSteps([...past, opposite], future.slice(1));
    this.timeline.undo(target.turns, isBack ? keys : undefined);
    this.store.restore(model);
  }

  clear(): void {
    this.#setSteps([], []);
  }

  detach(): void {
    for (const stop of this.#stops) stop();
    this.clear();
  }

  #readConfirmed(): Lazy {
    return known(picked(this.store.confirmed, this.options.pick));
  }

  #setSteps(past: Step[], future: Step[], lastAction?: Name): void {
    this.#steps = { past: past.slice(Math.max(0, past.length - this.options.limit)), future };
    this.#lastAction = lastAction;
    this.notify();
  }

  #onFinish(turn: Turn): void {
    this.#finished.push(turn);
    if (!isLate(turn)) this.#lazySnapshots = undefined;
    else if (this.#lazySnapshots) this.#lazySnapshots.add(turn);
    else this.#lazySnapshots = new LazySnapshots(this.timeline);
  }

  #onActivity(activity: Activity): void {
    const { type } = activity;
    const isReplaced = type === "restore" || type === "reset";
    if (isReplaced || type === "identify") this.#lazySnapshots = undefined;
    if (type === "identify") return this.#translateIds();
    const turns = type === "end" || type === "commit" ? this.#finished.splice(0) : [];
    if (isReplaced || isCommit(activity)) this.#record(activity, turns);
  }

  #translateIds(): void {
    const { past, future } = this.#steps;
    const translate = ({ state, turns }: Step): Step => ({
      state: known(idHooks!.translate(state())),
      turns,
    });
    this.#present = this.#readConfirmed();
    const translatedPast = past.filter(changesSomething).map(translate);
    this.#setSteps(translatedPast, future.map(translate), this.#lastAction);
  }

  #record(activity: Activity, turns: Turn[]): void {
    const { skip, merge, pick } = this.options;
    const { past, future } = this.#steps;
    const name = "action" in activity ? nameOfKey(activity.action[0]) : undefined;
    const isAmong = (names: readonly Name[]): boolean => names.map(nameOfKey).includes(name!);
    const isStep = name !== undefined && name !== Lifecycle.Mount && !isAmong(skip);
    // Finding out whether the action changed anything can wait, unless other steps depend on that.
    const canWait = isStep && !isAmong(merge) && !future.length;
    const sum = canWait ? this.#lazySnapshots?.sum() : undefined;
    const before = this.#present;
    this.#present = sum ? lazy(() => picked(sum(), pick)) : this.#readConfirmed();
    if (!sum && activity.type !== "reset" && areSame(before(), this.#present())) return;

    // The steps lead back from a state that is gone, so undoing one would erase the new state.
    if (!isStep) this.clear();
    else if (name === this.#lastAction && isAmong(merge)) past.at(-1)?.turns.push(...turns);
    else {
      const step = { state: before, turns, result: sum && this.#present };
      this.#setSteps([...past, step], [], name);
    }
  }
}
