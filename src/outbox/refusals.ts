import { now } from "../action/clock.js";
import type { Fault } from "../action/fault.js";
import type { AnyAction, Name } from "../action/name.js";
import { type Outcome, Reason, aborted } from "../action/outcome.js";
import { sendOrDefer } from "../action/defer.js";
import { repeat } from "../store/repeat.js";
import type { Box } from "./box.js";
import { type Stored, readAction } from "./format.js";

export interface Refused {
  readonly uuid: string;
  readonly action: AnyAction;
  readonly type: Name | undefined;
  readonly message: string;
  retry(): Promise<Outcome>;
  discard(): void;
}

interface Kept {
  readonly record: Stored;
  readonly since: number;
  /** What was thrown, if that was on this page. It tells which fault is this one's. */
  readonly error?: unknown;
}

/** The actions that have failed and are kept, with those that fell with them. */
export class Refusals {
  readonly #kept = new Map<string, Kept>();
  #list?: Refused[];

  constructor(private readonly box: Box) {}

  get records(): Stored[] {
    return [...this.#kept.values()].map(({ record }) => record).sort((a, b) => a.order - b.order);
  }

  /** It is the same array until that changes. */
  get list(): Refused[] {
    return (this.#list ??= this.records.flatMap((record) => {
      const { uuid, refused } = record;
      const action = this.#actionOf(record);
      // One whose creation is no longer there must not be out of everyone's reach.
      if (!action || ("with" in refused! && this.#kept.has(refused.with))) return [];
      const why =
        "with" in refused!
          ? { type: undefined, message: "What it depended on was refused." }
          : refused!;
      return {
        uuid,
        action,
        ...why,
        retry: () => this.#retry(uuid, action),
        discard: () => this.#discard(uuid),
      };
    }));
  }

  /** Whether it is kept, and was by the time `at`. */
  has(uuid: string, at = Infinity): boolean {
    return (this.#kept.get(uuid)?.since ?? Infinity) < at;
  }

  get(uuid: string): Stored | undefined {
    return this.#kept.get(uuid)?.record;
  }

  add(record: Stored, error = this.#kept.get(record.uuid)?.error): void {
    this.#kept.set(record.uuid, { record, error, since: now() });
    this.#changed();
  }

  /** It was retried or discarded, in whichever tab. Its fault goes too, or that could retry it once more. */
  take(uuid: string): Stored | undefined {
    const kept = this.#kept.get(uuid);
    if (!kept) return;
    const { self, timeline } = this.box.engine;
    this.#kept.delete(uuid);
    for (const fault of timeline.state.model.errors as Fault[])
      if (kept.error && fault.error === kept.error) self.actions.dismiss(fault);
    this.#changed();
    return kept.record;
  }

  #family(uuid: string): Stored[] {
    const belongs = ({ uuid: own, refused }: Stored): boolean =>
      own === uuid || ("with" in refused! && refused.with === uuid);
    return this.#kept.has(uuid) ? this.records.filter(belongs) : [];
  }

  #retry(uuid: string, action: AnyAction): Promise<Outcome> {
    const { engine } = this.box;
    return sendOrDefer(action, async () => {
      const runs = this.#family(uuid).map((record) => {
        const { uuid, ids, props } = record;
        const action = this.#actionOf(record);
        const origin = { props: { ...engine.props, ...props }, later: [] };
        return action && repeat(engine, [action[0], action[1], { uuid, ids, origin }]);
      });
      return runs[0]?.done ?? aborted(Reason.Dropped);
    });
  }

  #discard(uuid: string): void {
    for (const record of this.#family(uuid)) {
      this.take(record.uuid);
      this.box.presence.custody?.discard(record.uuid);
    }
  }

  #actionOf(record: Stored): AnyAction | undefined {
    try {
      return readAction(record, this.box.options);
    } catch {
      // It stays as it is, for a version that can read it.
      return undefined;
    }
  }

  #changed(): void {
    this.#list = undefined;
    this.box.line.notify();
  }
}
