import { idHooks } from "../action/id-hooks.js";
import type { Middleware } from "../action/middleware.js";
import type { Run } from "../action/run.js";
import { type Tree, ensure } from "../model/tree.js";
import type { StoreEngine } from "../store/store-engine.js";
import { syncEditOf } from "./colleague.js";
import { differences } from "./differences.js";
import { preview } from "./text.js";

/** An edit of `marea/sync` is summed up by its row and its fields, without its base. */
function describePayload(run: Run): Pick<Trace, "payload" | "summary"> {
  const edit = syncEditOf(run);
  const fields = edit?.kind === "remove" ? undefined : edit?.fields;
  const parts = edit ? [edit.id, edit.name ?? fields, edit.input] : [run.payload];
  const summary = parts.filter((part) => part !== undefined).map((part) => preview(part, 200));
  return { payload: preview(run.payload, 400), summary: summary.join(" ") };
}

/** The changes were noted while the row had its temporary id. */
function withRealIds(run: Run, changes: string[]): string[] {
  let texts = changes;
  for (const { tempId, realId } of run.identity?.createdIds ?? []) {
    const swap = `${preview(tempId)} → ${preview(realId)}`;
    texts = texts
      .filter((text) => !text.endsWith(swap))
      .map((text) => text.replaceAll(preview(tempId), preview(realId)));
  }
  return [...new Set(texts)];
}

const KEPT = 1000;
const EFFECTS = 20;

export type Status = "held" | "held for an id" | "on its way" | "done" | "failed" | "taken back";

/** One action, in texts and numbers alone. A change makes a new one, so that only its row is drawn again. */
export interface Trace {
  readonly id: number;
  readonly store: string;
  readonly name: string;
  readonly payload: string;
  /** The payload as the list shows it. */
  readonly summary: string;
  readonly status: Status;
  readonly dispatched: number;
  readonly sent?: number;
  readonly ended?: number;
  readonly effects: readonly string[];
  readonly changes: readonly string[];
  /** Why it was taken back. */
  readonly why?: string;
}

/** Notes the last actions of every element and store, and which those are. */
export class Recorder {
  readonly traces = new Map<number, Trace>();
  readonly #stores = new Map<string, WeakRef<StoreEngine>>();
  readonly #names = new WeakMap<StoreEngine, string>();
  readonly #counts = new Map<string, number>();

  constructor(private readonly onChange: () => void) {}

  /** The stores that have had an action and are still mounted, by name. */
  get stores(): Map<string, StoreEngine> {
    const alive = new Map<string, StoreEngine>();
    for (const [name, reference] of this.#stores) {
      const engine = reference.deref();
      if (!engine) this.#stores.delete(name);
      else if (engine.owner.mounted) alive.set(name, engine);
    }
    return alive;
  }

  readonly middleware: Required<Pick<Middleware, "start" | "effect">> = {
    start: (flight, next) => {
      const run = flight as Run;
      const { id } = run;
      const fields = {
        store: this.#nameOf(run.engine as StoreEngine),
        name: String(run.name),
        ...describePayload(run),
      };
      this.traces.set(id, {
        id,
        ...fields,
        status: "held",
        dispatched: performance.now(),
        effects: [],
        changes: [],
      });
      if (this.traces.size > KEPT) this.traces.delete(this.traces.keys().next().value!);
      this.#follow(run);
      next();
      if (!run.outcome)
        this.#update(id, () => (idHooks?.isWaiting(run) ? { status: "held for an id" } : {}));
    },

    effect: async ({ id }, attempt, next) => {
      const index = Math.min(this.traces.get(id)?.effects.length ?? 0, EFFECTS - 1);
      const title = `${attempt.key == null ? attempt.kind : preview(attempt.key)}${attempt.number > 1 ? `, attempt ${attempt.number}` : ""}`;
      const say = (text: string): void =>
        this.#update(id, ({ effects }) => ({
          effects: effects.toSpliced(index, 1, `${title}: ${text}`),
        }));
      this.#update(id, ({ status }) => (status === "held for an id" ? { status: "held" } : {}));
      say("no answer yet");
      try {
        const value = await next(attempt);
        say(`gave ${preview(value)}`);
        return value;
      } catch (error) {
        say(`threw ${preview(error)}`);
        throw error;
      }
    },
  };

  #follow(run: Run): void {
    const { id, places } = run;
    const all = () => [places.home, ...places.away];
    let models = new Map<object, Tree>();

    run.on("send", () =>
      this.#update(id, () => ({
        status: "on its way",
        sent: performance.now(),
        ...describePayload(run),
      })),
    );
    run.on("mutate", () => {
      const changes = all().flatMap(({ turn }) =>
        turn?.after ? differences(turn.before!.model, turn.after.model) : [],
      );
      this.#update(id, () => ({ changes }));
    });
    run.on(
      "finish",
      () => (models = new Map(all().map((place) => [place, place.engine.timeline.state.model]))),
    );
    run.on("end", () => {
      const outcome = run.outcome!;
      const ended = performance.now();
      if (outcome.status === "done") {
        const last = all().flatMap((place) =>
          differences(models.get(place) ?? place.model, place.engine.timeline.state.model),
        );
        return this.#update(id, ({ changes }) => ({
          status: "done",
          ended,
          changes: withRealIds(run, [...changes, ...last]),
        }));
      }
      const why =
        outcome.status === "failed" ? preview(outcome.error, 300) : `It was ${outcome.reason}.`;
      this.#update(id, () => ({
        status: outcome.status === "failed" ? "failed" : "taken back",
        ended,
        why,
      }));
    });
  }

  #update(id: number, change: (trace: Trace) => Partial<Trace>): void {
    const trace = this.traces.get(id);
    if (trace) this.traces.set(id, { ...trace, ...change(trace) });
    this.onChange();
  }

  #nameOf(engine: StoreEngine): string {
    return ensure(this.#names, engine, () => {
      const count = (this.#counts.get(engine.label) ?? 0) + 1;
      const name = count > 1 ? `${engine.label} ${count}` : engine.label;
      this.#counts.set(engine.label, count);
      this.#stores.set(name, new WeakRef(engine));
      if (this.#stores.size > KEPT) this.#stores.delete(this.#stores.keys().next().value!);
      return name;
    });
  }
}
