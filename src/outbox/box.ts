import type { Middleware } from "../action/middleware.js";
import { type Name, nameOfKey } from "../action/name.js";
import type { Run } from "../action/run.js";
import type { Identity } from "../action/task.js";
import { createUuid } from "../action/uuid.js";
import { equal } from "../model/share.js";
import { describe } from "../persist/describe.js";
import { launch } from "../store/launch.js";
import type { AddOn, StoreEngine } from "../store/store-engine.js";
import { Custody, type Left } from "./custody.js";
import { FORMAT, type Reader, type Stored } from "./format.js";
import { Sender } from "./sender.js";

/** These have let a stored action start once already. A second time they could drop it, or hold it for ever. */
const GATES = ["debounce", "throttle", "drop", "supplant", "queue"];

export interface BoxOptions extends Omit<Reader, "knows"> {
  readonly key: string;
  readonly names: ReadonlySet<Name>;
  readonly transient: (error: unknown) => unknown;
}

/** Ties a store's listed actions to their records, and to the line in which they are sent. */
export class Box implements AddOn {
  readonly sender: Sender;

  readonly #engine: StoreEngine;
  readonly #options: BoxOptions;
  readonly #stop: () => void;
  #custody?: Custody;
  /** The record whose action is being dispatched again. */
  #restoring?: Stored;
  #order = 0;
  #detached = false;
  #unmounted = false;

  constructor(engine: StoreEngine, options: BoxOptions) {
    this.#engine = engine;
    this.#options = options;
    this.sender = new Sender(options.transient);
    this.#stop = engine.self.store.observe(({ type }) => type === "dispose" && this.detach());
    if (engine.inert) return;
    engine.addOns.add(this);
    this.mount();
  }

  mount(): void {
    this.#unmounted = false;
    this.#open();
    this.#engine.owner.signal.addEventListener("abort", this.#onUnmount);
  }

  enclose(run: Run): void {
    const { names, key, version } = this.#options;
    if (!names.has(nameOfKey(run.name))) return;
    const restored = this.#restoring;
    this.#restoring = undefined;
    const uuid = restored?.uuid ?? run.identity?.uuid ?? createUuid();
    const once = restored?.once ?? [];
    let record = restored;
    let saved: Promise<void> | undefined;

    const unused = [...once];
    const keep: Identity["keep"] = (make, key = null) => {
      const index = unused.findIndex(([other]) => equal(other, key));
      if (index >= 0) return unused.splice(index, 1)[0]![1] as never;
      const value = make();
      once.push([key, value]);
      if (record && !run.outcome) saved = this.#custody?.save(record);
      return value;
    };
    run.identity = { uuid, keep, props: restored && { ...run.dispatchProps, ...restored.props } };

    let isInLine = false;
    const middleware: Middleware = {
      name: "outbox",
      keepAlive: true,
      effect: async (_, attempt, next) => {
        if (this.#detached) return next(attempt);
        const custody = this.#open();
        if (!isInLine) this.sender.enqueue(run);
        isInLine = true;
        if (!record) {
          const props = Object.entries(run.dispatchProps).filter(
            ([, value]) => Object(value) !== value,
          );
          const order = (this.#order = Math.max(this.#order + 1, Date.now()));
          const action = [run.name, run.payload] as const;
          record = {
            format: FORMAT,
            uuid,
            key,
            version,
            page: "",
            order,
            action,
            once,
            props: Object.fromEntries(props),
          };
          saved = custody?.save(record);
        }
        await custody?.ready;
        await saved;
        return this.sender.send(run, attempt, next);
      },
    };
    run.use = [middleware, ...run.use.filter(({ name }) => !restored || !GATES.includes(name))];
    run.on("end", () => {
      if (record && !this.#detached) void this.#custody?.remove(record);
      if (this.#unmounted) queueMicrotask(() => this.#rest());
    });
  }

  async clear(): Promise<void> {
    const custody = this.#open();
    this.#abortAll();
    await custody?.ready;
    this.#abortAll();
    await custody?.clear();
    this.#rest();
  }

  detach(): void {
    this.#detached = true;
    this.#stop();
    this.#engine.addOns.delete(this);
    // Whoever takes the records over sends them. Here they would be sent a second time.
    for (const run of this.sender.runs.reverse()) run.abort();
    this.#rest();
  }

  /** Where there is no page, nothing is stored. */
  #open(): Custody | undefined {
    if (this.#custody || this.#engine.inert || typeof window === "undefined") return this.#custody;
    const { names, key } = this.#options;
    for (const type of ["online", "offline"]) addEventListener(type, this.sender.wake);
    return (this.#custody = new Custody({
      ...this.#options,
      knows: (name) =>
        [names, this.#engine.routes].every((known) => known.has(nameOfKey(name as Name))),
      adopt: (left, isStart) => this.#detached || this.#adopt(left, isStart),
      cleared: () => this.#abortAll(),
      report: (what, cause) =>
        this.#engine.report(
          "marea/outbox",
          new Error(`outbox: "${key}" ${what}: ${describe(cause)}`, { cause }),
        ),
    }));
  }

  readonly #onUnmount = (): void => {
    this.#unmounted = true;
    this.#rest();
  };

  /** With its element gone and nothing to send, it lets go of the page, so that both can be collected. */
  #rest(): void {
    if (!this.#detached && (!this.#unmounted || this.sender.status !== "idle")) return;
    for (const type of ["online", "offline"])
      globalThis.removeEventListener?.(type, this.sender.wake);
    this.#custody = void this.#custody?.close();
  }

  #abortAll(): void {
    this.#engine.abort((run) => this.#options.names.has(nameOfKey(run.name)));
  }

  #adopt(left: Left[], isStart: boolean): void {
    const engine = this.#engine;
    engine.served ??= engine.timeline.state;
    // What the user did while the records were being read came later, on screen as on the server.
    const newer = isStart ? this.sender.runs : [];
    const returns = newer.toReversed().map((run) => run.places.stepOut());
    left.forEach(([record, [name, payload]], index) => {
      this.#order = Math.max(this.#order, record.order);
      this.#restoring = record;
      const run = launch(engine, name, payload, engine.routes.get(nameOfKey(name))!);
      // The first may have reached the server, so data that comes now may hold it already.
      if (!index) run.send();
    });
    for (const run of newer) {
      returns.pop()!();
      if (!run.outcome) this.sender.enqueue(run);
    }
  }
}
