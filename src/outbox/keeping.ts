import { now } from "../action/clock.js";
import { Fault } from "../action/fault.js";
import type { Keeper } from "../action/identity.js";
import type { Middleware } from "../action/middleware.js";
import { Reason } from "../action/outcome.js";
import type { Run } from "../action/run.js";
import { fellWith } from "../ids/fall.js";
import { madeBy } from "../ids/meet.js";
import { idsIn, translate } from "../ids/search.js";
import { Stage } from "../ids/temp.js";
import { equal } from "../model/share.js";
import type { Box } from "./box.js";
import { type Refusal, type Stored, tidy } from "./format.js";
import { Exit, type Item } from "./item.js";
import { merge } from "./merge.js";
import { rerun } from "./rerun.js";

/** Keeps one run's record as the run is, gives its effects their turns, and sees to the record when it ends. */
export class Keeping implements Keeper, Middleware {
  readonly name = "outbox";
  readonly keepAlive = true;
  /** The values of `task.once` so far. */
  readonly #once: Stored["once"][number][] = [];
  #isDispatching = true;

  constructor(
    private readonly box: Box,
    readonly item: Item,
    private readonly run: Run,
  ) {
    item.run = run;
    item.exit = undefined;
    run.keeper = this;
    run.wrap(this);
    run.on("start", () => this.#begin());
    run.on("mutate", () => this.#shown());
    run.on("end", () => this.#end());
  }

  once<T>(make: () => T, key: unknown = null): T {
    const isSame = ([other]: Stored["once"][number]): boolean => equal(translate(other), key);
    const kept = this.item.record.once.filter(isSame)[this.#once.filter(isSame).length];
    const value = kept ? (translate(kept[1]) as T) : make();
    this.#once.push([key, value]);
    if (!kept) this.#update({ once: [...this.item.record.once, [key, value]] });
    return value;
  }

  changed(): void {
    this.#update({});
  }

  spares(isTakingBack: boolean): boolean {
    if (!this.box.isMine(this.item, true)) return true;
    return !isTakingBack && (this.run.restored || !this.#isDispatching);
  }

  rescues(error: unknown): boolean {
    const { box, item, run } = this;
    if (box.sender.hasTried(item)) {
      if (!box.sender.forgivesHandler(item, error)) return false;
      rerun(run);
    } else if (run.restored) box.restorer.stumbled(item, error);
    else return false;
    return true;
  }

  effect: Middleware["effect"] = (_, attempt, next) => {
    this.#begin();
    this.#shown();
    return this.box.sender.send(this.item, this.run, attempt, next);
  };

  /** Brings the record up to date with the run. The outbox that wrote it may have had another version. */
  #update(fields: Partial<Stored>): void {
    const { box, item, run } = this;
    const record = { ...item.record, ...fields };
    const [once, props] = translate([record.once, record.props] as const);
    const action =
      record.action.length > 1 || run.payload !== undefined
        ? ([run.name, run.payload] as const)
        : ([run.name] as const);
    const needs = [...idsIn([run.payload, once, props]).keys()]
      .filter((temp) => temp.stage !== Stage.Named && !madeBy(run).has(temp))
      .map(({ id }) => id);
    const { version } = box.options;
    box.update(
      item,
      tidy({ ...record, version, action, once, props, needs, ids: run.identity!.ids }),
    );
  }

  /** It takes its turn when middleware lets it start, as it does its place on screen. */
  #begin(): void {
    const { box, item } = this;
    if (!item.isHeld) return;
    item.isHeld = false;
    this.#update(box.line.newest > item.order ? { order: now(box.line.newest) } : {});
  }

  #shown(): void {
    if (!this.#isDispatching) return;
    this.#isDispatching = false;
    const { origin } = this.run.identity!;
    if (origin) origin.later = [];
    merge(this.box, this.item);
  }

  #end(): void {
    const { box, item, run } = this;
    const outcome = run.outcome!;
    const reason = outcome.status === "done" ? undefined : outcome.reason;
    const cause = (fellWith.get(run)?.keeper as Keeping | undefined)?.item;
    const isCauseUnknown = !fellWith.has(run) || cause?.exit === Exit.Leaves;
    item.run = undefined;

    // No one has cancelled it, and the server has not answered: it stays for whoever can send it.
    if (!item.exit && (reason === Reason.Unmounted || box.restorer.isLaunching(item, outcome))) {
      item.isPassed = true;
      item.exit = Exit.Leaves;
    } else if (reason === Reason.Orphaned && isCauseUnknown) item.exit ??= Exit.Leaves;

    if (item.exit === Exit.Leaves) box.left(item);
    else if (item.exit || (reason === undefined && !box.isMine(item, true))) {
      run.followUps?.cancel();
      // A handler that has nothing to send in this tab may well have in its own.
      item.stumbles ||= 1;
      if (item.exit) box.line.delete(item);
      else box.left(item);
    } else {
      item.record = tidy({ ...item.record, ids: run.identity!.ids });
      box.end(
        item,
        reason === undefined,
        this.#refusal(cause),
        outcome.status === "failed" && outcome.error,
      );
    }
  }

  #refusal(cause: Item | undefined): Refusal | undefined {
    const { box, run } = this;
    const outcome = run.outcome!;
    if (!box.options.keepsRefused) return;
    if (cause) {
      const isKept = cause.exit === Exit.Refused || fellWith.get(run)!.outcome!.status === "failed";
      return isKept ? { with: cause.uuid } : undefined;
    }
    if (outcome.status !== "failed") return;
    const { type, message } = new Fault(
      run.name,
      outcome.reason,
      outcome.error,
      undefined as never,
    );
    return { type: typeof type === "symbol" ? undefined : type, message };
  }
}
