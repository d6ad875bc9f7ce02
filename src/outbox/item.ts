import type { AnyAction } from "../action/name.js";
import type { Run } from "../action/run.js";
import { type Stored, isUnsent, tidy } from "./format.js";

/** Why a run is being ended, where that is not the action's own end on this page. */
export enum Exit {
  /** It goes off the screen, and its record stays. */
  Leaves = 1,
  /** Another tab has ended it, or has cleared the key. */
  Ended,
  /** Another tab has kept it as refused. */
  Refused,
}

/** One action that waits under the key, in whichever tab. */
export class Item {
  /** What its record stands for in this version. With none, `problem` says why. */
  action?: AnyAction;
  problem?: unknown;
  lane: unknown;
  mergeKey: unknown;
  /** Set while it is on this page's screen. */
  run?: Run;
  exit?: Exit;

  /** Whether IndexedDB has been seen to have it, and when this page last knew better than a read. */
  isStored = false;
  touched = 0;
  /** Middleware has not let it start, so it has no turn yet. */
  isHeld = false;
  /** This page cannot send it; the page that answers for it cannot; it has gone, and no one has said how. */
  isPassed = false;
  isExcused = false;
  isMissing = false;
  /** Whether it is the retry of one that was kept; whether an id in it has turned real. */
  wasRefused = false;
  wasTranslated = false;
  /** How often its handler has thrown when it was restored. */
  stumbles = 0;

  constructor(public record: Stored) {}

  get uuid(): string {
    return this.record.uuid;
  }

  get page(): string {
    return String(this.record.page);
  }

  get order(): number {
    return +this.record.order || 0;
  }

  get isUnsent(): boolean {
    return isUnsent(this.record);
  }

  /** Whether those behind it in its lane have to wait. */
  get blocks(): boolean {
    return !(this.isHeld || this.isPassed || this.isExcused || this.isMissing);
  }

  /** Ends its run on this page, with nothing that the handler would have dispatched or emitted. */
  dismiss(exit: Exit, isDone?: boolean): void {
    const { run } = this;
    this.exit = exit;
    if (!run) return;
    if (!isDone) return run.abort();
    // Like any action of another page's, it has the entries that it changed load again.
    run.identity!.origin ??= { props: run.dispatchProps, later: [] };
    run.followUps?.cancel();
    run.finish(undefined);
  }
}

/** The item of a new dispatch, or of the retry of one that was `refused`. Middleware has yet to let it start. */
export function itemFor(
  run: Run,
  fields: Pick<Stored, "uuid" | "key" | "version" | "page" | "order">,
  refused?: Stored,
): Item {
  const all = Object.entries(run.identity!.origin?.props ?? run.dispatchProps);
  const props = Object.fromEntries(all.filter(([, value]) => Object(value) !== value));
  const record = tidy({
    ...fields,
    action: [run.name, run.payload],
    once: refused?.once ?? [],
    props,
    unsent: fields.page,
  });
  return Object.assign(new Item(record), { isHeld: true, wasRefused: !!refused });
}
