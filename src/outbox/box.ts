import { now } from "../action/clock.js";
import { type Name, nameOfKey } from "../action/name.js";
import { Reason } from "../action/outcome.js";
import type { Run } from "../action/run.js";
import { atOnce } from "../action/seams.js";
import { createUuid } from "../action/uuid.js";
import { installIds } from "../ids/install.js";
import { describe } from "../persist/describe.js";
import { introduce } from "../scope/witness.js";
import type { AddOn, StoreEngine } from "../store/store-engine.js";
import { type Ending, type Refusal, type Stored, tidy } from "./format.js";
import { Exit, type Item, itemFor } from "./item.js";
import { Keeping } from "./keeping.js";
import { Line, type LineOptions } from "./line.js";
import { Refusals } from "./refusals.js";
import { Restorer } from "./restorer.js";
import { type OutboxStatus, type Post, Sender } from "./sender.js";
import { Presence } from "./tabs/presence.js";
import { Reconciler } from "./tabs/reconcile.js";

export interface BoxOptions extends Omit<LineOptions, "knows" | "report"> {
  readonly key: string;
  readonly names: ReadonlySet<Name>;
  readonly share: boolean;
  readonly keepsRefused: boolean;
  readonly transient: (error: unknown) => unknown;
}

/** Ties a store's listed actions to their records, and to the line in which they are sent. */
export class Box implements AddOn, Post {
  readonly kind = "outbox";
  readonly options: BoxOptions & LineOptions;
  readonly line: Line;
  readonly sender: Sender;
  readonly refusals = new Refusals(this);
  readonly restorer = new Restorer(this);
  readonly reconciler = new Reconciler(this);
  readonly presence = new Presence(this);

  readonly #stop: () => void;
  #isDetached = false;
  #hasLamented = false;

  constructor(
    readonly engine: StoreEngine,
    options: BoxOptions,
  ) {
    const knows = (name: unknown): boolean =>
      [options.names, engine.routes].every((known) => known.has(nameOfKey(name as Name)));
    this.options = { ...options, knows, report: this.report };
    this.line = new Line(this.options);
    this.sender = new Sender(this.line, this, options.transient);
    this.#stop = engine.self.store.observe(({ type }) => type === "dispose" && this.detach());
    if (engine.inert) return;
    installIds();
    introduce(this);
    engine.addOns.add(this);
    this.mount();
  }

  get status(): OutboxStatus {
    const [first] = this.line.shown;
    if (!first) return "idle";
    const turn = this.line.first(first.lane);
    const theirs =
      turn && !this.isMine(turn, true) && this.presence.custody?.peers.statusOf(turn.page);
    return theirs === "paused" || theirs === "retrying" ? theirs : this.sender.status;
  }

  readonly report = (what: string, cause: unknown): void => {
    const message = `outbox: "${this.options.key}" ${what}: ${describe(cause)}`;
    this.engine.report("marea/outbox", new Error(message, { cause }));
  };

  mount(): void {
    this.presence.mount();
  }

  enclose(run: Run): void {
    if (!this.options.names.has(nameOfKey(run.name))) return;
    const uuid = ((run.identity ??= {}).uuid ??= createUuid());
    const known = this.line.get(uuid);
    // It has been retried already, here or in another tab.
    if (known && (known.run || !run.restored))
      return run.wrap({ name: "outbox", start: () => run.abort(Reason.Dropped) });
    const item = known ?? this.#admit(run, uuid);
    new Keeping(this, item, run);
    if (known) return this.markIfSent(item);
    // By then its payload has been translated, and it is sure to be a dispatch.
    run.on("dispatch", () => {
      this.presence.custody?.save(item, true);
      run.keeper!.changed();
    });
  }

  /** With `orWillBe`, it does not matter whether what is stored has been read yet. */
  isMine(item: Item, orWillBe?: boolean): boolean {
    const { custody, hasPage } = this.presence;
    return !hasPage || (!!custody?.locks.holds(item.page) && (!!orWillBe || custody.isReady));
  }

  update(item: Item, record: Stored): void {
    item.wasTranslated ||= (record.needs?.length ?? 0) < (item.record.needs?.length ?? 0);
    item.record = record;
    this.line.place(item);
    if (this.isMine(item, true)) this.presence.custody?.save(item);
  }

  setUnsent(item: Item, isUnsent: boolean): void {
    this.update(item, tidy({ ...item.record, unsent: isUnsent ? item.page : undefined }));
  }

  check(): Promise<void> | undefined {
    return this.presence.custody?.check();
  }

  stirred(): void {
    this.presence.custody?.peers.stir();
  }

  /** Data that comes from now on may hold an action that another page has sent. An older release sent only its first. */
  markIfSent(item: Item): void {
    const { run, page, order } = item;
    if (
      !run ||
      item.isUnsent ||
      this.line.lane(item.lane).find((other) => other.page === page) !== item
    )
      return;
    run.send(run.props ? undefined : Math.max(order, performance.timeOrigin));
  }

  restore(): void {
    if (!this.#isDetached && this.presence.custody?.isReady) this.restorer.restore();
  }

  /** Its run has ended and its record has not. */
  left(item: Item): void {
    this.line.changed(item.lane);
    queueMicrotask(() => (this.restore(), this.presence.rest()));
  }

  /** The server has answered it, or someone has cancelled it. */
  end(item: Item, isDone: boolean, refusal?: Refusal, error?: unknown): void {
    const { uuid, record } = item;
    const ending: Ending = { uuid, at: now(item.order), isDone, ids: record.ids };
    const refused = refusal && tidy({ ...record, unsent: undefined, refused: refusal });
    this.reconciler.remember(ending);
    this.presence.custody?.end(item, ending, refused);
    if (refused) this.refusals.add(refused, error);
    this.line.delete(item);
    queueMicrotask(() => this.presence.rest());
  }

  /** A stored action needs an id that nothing is left to make. */
  strand(item: Item, id: unknown): void {
    const maker = this.refusals.records.find(({ ids }) => ids?.some((made) => made[1] === id));
    const message = `${String(item.action![0])} needs the id ${String(id)}, whose creation was taken back.`;
    const root = maker && ("with" in maker.refused! ? maker.refused : { with: maker.uuid });
    this.end(
      item,
      false,
      root || (this.options.keepsRefused ? { type: undefined, message } : undefined),
    );
    if (!maker) this.report("could not send an action", message);
  }

  lamentLocks(): void {
    if (this.#hasLamented) return;
    this.#hasLamented = true;
    this.report(
      "has no Web Locks, as on a page without HTTPS",
      "what a closed tab has left waits up to five seconds, or for the next page",
    );
  }

  flush(): void {
    this.presence.custody?.tell({ flush: true });
    this.sender.flush();
  }

  async clear(): Promise<void> {
    const custody = this.presence.open();
    this.#forgetAll();
    const clearing = custody?.clear(true);
    await Promise.allSettled([custody?.ready, clearing]);
    queueMicrotask(() => this.presence.rest());
    return clearing;
  }

  /** Another tab has cleared the key. */
  cleared(): void {
    this.#forgetAll();
    void this.presence.custody?.clear(false);
  }

  detach(): void {
    this.#isDetached = true;
    this.#stop();
    this.engine.addOns.delete(this);
    // Whoever takes the records over sends them. Here they would be sent a second time.
    this.presence.close();
    this.dismissAll(Exit.Leaves);
  }

  /** Newest first, so that none is replayed without one that it builds on. */
  dismissAll(exit: Exit): void {
    atOnce(() => {
      for (const item of this.line.all.toReversed()) {
        item.dismiss(exit);
        this.line.delete(item);
      }
    });
  }

  #forgetAll(): void {
    this.reconciler.clearedAt = now(this.line.newest);
    this.dismissAll(Exit.Ended);
    for (const { uuid } of this.refusals.records) this.refusals.take(uuid);
  }

  #admit(run: Run, uuid: string): Item {
    const page = this.presence.open()?.locks.page ?? "here";
    const refused = this.refusals.take(uuid);
    const order = now(Math.max(this.line.newest, this.reconciler.endedAt(uuid)));
    const { key, version } = this.options;
    return itemFor(run, { uuid, key, version, page, order }, refused);
  }
}
