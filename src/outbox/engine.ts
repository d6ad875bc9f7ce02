import {
  type AddOn,
  type Name,
  Reason,
  type Run,
  type StoreEngine,
  batch,
  isPage,
  nameOfKey,
  now,
  registerForInspection,
  uuidOf,
} from "../extension.js";
import { installIds } from "../ids/across-pages.js";
import { reporterFor } from "../storage/failures.js";
import type { ItemResult, OutboxSettings } from "./context.js";
import { Endings } from "./endings.js";
import { type Ending, type StoredRecord, compactRecord } from "./format.js";
import { type Item, itemForDispatch } from "./item.js";
import { Reconciler } from "./reconciler.js";
import { Refusals } from "./refusals.js";
import { Restorer } from "./restorer.js";
import { type RecorderHost, RunRecorder } from "./run-recorder.js";
import { SendQueue } from "./send-queue.js";
import { OutboxSender, type OutboxStatus, type SenderHost } from "./sender.js";
import type { TabHost } from "./tabs/host.js";
import type { RecordOwnership } from "./tabs/ownership.js";
import { PageLifecycle } from "./tabs/page-lifecycle.js";
import { UuidList } from "./uuid-list.js";

export interface EngineOptions extends Omit<OutboxSettings, "knows" | "report"> {
  /** The actions that are stored. */
  readonly names: ReadonlySet<Name>;
  readonly transient: (error: unknown) => unknown;
}

/** The inside of one outbox. It gives each listed action an item, and joins the parts that store and send it. */
export class OutboxEngine implements AddOn, RecorderHost, SenderHost, TabHost {
  readonly kind = "outbox";
  readonly settings: OutboxSettings;
  readonly queue: SendQueue;
  readonly sender: OutboxSender;
  readonly overtaken: UuidList;
  readonly maybeCached: UuidList;
  readonly endings = new Endings();
  readonly refusals: Refusals = new Refusals(this, {
    removeRecord: (uuid) => this.#ownership?.discard(uuid),
    replaceRecord: (record) => this.#ownership?.replaceRefused(record),
    onIdsChange: () => this.#ownership?.noteIds(),
  });
  readonly restorer: Restorer = new Restorer(this, this.refusals);
  readonly reconciler: Reconciler = new Reconciler(this, this.refusals);

  /** Called when this tab or another has cleared the key. */
  onCleared?: () => void;

  readonly #names: ReadonlySet<Name>;
  readonly #lifecycle: PageLifecycle;
  readonly #stopObserving: () => void;
  #isDetached = false;

  constructor(
    readonly engine: StoreEngine,
    options: EngineOptions,
  ) {
    const { key, names, transient } = options;
    const knows = (name: unknown): boolean =>
      names.has(nameOfKey(name as Name)) && engine.routes.has(nameOfKey(name as Name));
    const report = reporterFor(engine, { source: "marea/outbox", addOn: "outbox", key });
    this.settings = { ...options, knows, report };
    this.queue = new SendQueue(this.settings);
    this.sender = new OutboxSender(this.queue, this, transient, options.parallel);
    this.overtaken = new UuidList("overtaken", key);
    this.maybeCached = new UuidList("cached", key);
    this.#names = names;
    this.#lifecycle = new PageLifecycle(this, { canStore: isPage() && !engine.inert });
    this.#stopObserving = engine.self.store.observe(({ type }) => {
      if (type === "dispose") this.detach();
    });
    if (engine.inert) return;
    installIds();
    registerForInspection(this);
    engine.addOns.add(this);
    this.mount();
  }

  get ready(): Promise<void> {
    return this.#lifecycle.ready;
  }

  /** While another tab's action is first, this is how that tab is getting on. */
  get status(): OutboxStatus {
    const oldest = this.queue.oldestShown;
    if (!oldest) return "idle";
    const first = this.queue.firstIn(oldest.lane);
    const theirs = first && !this.owns(first) && this.#ownership?.peers.statusOf(first.page);
    return theirs === "paused" || theirs === "retrying" ? theirs : this.sender.status;
  }

  mount(): void {
    this.#lifecycle.mount(this.engine.owner.signal);
  }

  enclose(run: Run): void {
    if (!this.#names.has(nameOfKey(run.name))) return;
    const known = this.queue.get(uuidOf(run));
    const isSecondRetry = known && (known.run || !run.restored);
    if (isSecondRetry) return run.wrap({ name: "outbox", start: () => run.abort(Reason.Dropped) });

    const item = known ?? this.#createItem(run);
    const recorder = new RunRecorder(this, item, run);
    if (known) return this.reconciler.markIfSent(item);
    // By then the payload has been translated, and the dispatch has not been aborted in advance.
    run.on("dispatch", () => {
      this.#ownership?.add(item, this.settings.storeDelayOf?.(run));
      recorder.idsChanged();
    });
  }

  owns(item: Item): boolean {
    return !this.#lifecycle.canStore || !!this.#ownership?.locks.holds(item.page);
  }

  maySend(item: Item): boolean {
    return this.owns(item) && (this.#ownership?.isReady ?? true);
  }

  updateRecord(item: Item, record: StoredRecord): void {
    item.wasTranslated ||= (record.needs?.length ?? 0) < (item.record.needs?.length ?? 0);
    item.record = record;
    this.queue.put(item);
    if (this.owns(item)) this.#ownership?.update(item);
  }

  end(item: Item, { isDone, refusal, error }: ItemResult): void {
    const { uuid, record } = item;
    const ending: Ending = {
      uuid,
      at: now(item.order),
      isDone,
      madeAt: item.madeAt,
      ids: record.ids,
    };
    const refused =
      refusal &&
      compactRecord({ ...record, unsent: undefined, notBefore: undefined, refused: refusal });
    item.apply(refused ? "refuse" : "end");
    if (item.isFromOtherPage) this.overtaken.delete(uuid);
    this.maybeCached.delete(uuid);
    this.endings.add(ending);
    this.#ownership?.end(item, ending, refused);
    if (refused) this.refusals.add(refused, error);
    this.queue.delete(item);
    queueMicrotask(() => this.#lifecycle.closeIfIdle());
  }

  restore(): void {
    if (!this.#isDetached && this.#ownership?.isReady) this.restorer.restore();
  }

  /** Notes which records a newer action is passing, so that no later page sends them after it. */
  onFirstAttempt(item: Item): void {
    const isPassed = (other: Item): boolean =>
      other.order < item.order && (!other.action || other.lane === item.lane);
    const passed = this.queue.unsendable.filter(isPassed);
    if (passed.length) this.overtaken.add(passed.map(({ uuid }) => uuid));
  }

  /** Stores what can be stored at once, and returns whether closing the page now would lose nothing. */
  secure(): boolean {
    return this.#ownership?.secure() ?? false;
  }

  checkStorage(): Promise<void> | undefined {
    return this.#ownership?.checkStorage();
  }

  checkTurn(item: Item): Promise<void> | undefined {
    return this.#ownership?.checkTurn(item);
  }

  onSenderChange(): void {
    this.#ownership?.peers.onSenderChange();
  }

  onOffScreen(item: Item): void {
    this.queue.laneChanged(item.lane);
    queueMicrotask(() => {
      this.restore();
      this.#lifecycle.closeIfIdle();
    });
  }

  flush(): void {
    this.#ownership?.post({ flush: true });
    this.sender.flush();
  }

  async clear(): Promise<void> {
    const ownership = this.#lifecycle.open();
    this.endAll();
    const clearing = ownership?.clear();
    await Promise.allSettled([ownership?.ready, clearing]);
    queueMicrotask(() => this.#lifecycle.closeIfIdle());
    return clearing;
  }

  detach(): void {
    this.#isDetached = true;
    this.#stopObserving();
    this.engine.addOns.delete(this);
    // Whoever takes the records over sends them. Here they would be sent a second time.
    this.#lifecycle.close();
    this.takeAllOffScreen();
  }

  takeAllOffScreen(): void {
    batch(() => {
      // Newest first, so that no action is replayed without one that it builds on.
      for (const item of this.queue.all.toReversed()) {
        item.abortRun();
        this.queue.delete(item);
      }
    });
  }

  endAll(): void {
    for (const { uuid } of [...this.queue.all, ...this.refusals.records])
      this.endings.addCleared(uuid);
    for (const item of this.queue.all) item.apply("end");
    this.overtaken.clear();
    this.maybeCached.clear();
    this.takeAllOffScreen();
    for (const { uuid } of this.refusals.records) this.refusals.remove(uuid);
    this.onCleared?.();
  }

  get #ownership(): RecordOwnership | undefined {
    return this.#lifecycle.ownership;
  }

  #createItem(run: Run): Item {
    const uuid = uuidOf(run);
    const page = this.#lifecycle.open()?.locks.page ?? "here";
    const refused = this.refusals.remove(uuid);
    const ending = this.endings.get(uuid);
    this.endings.revive(uuid);
    const order = now(Math.max(this.queue.newestOrder, ending?.at ?? 0));
    const { key, version } = this.settings;
    const item = itemForDispatch(run, { uuid, key, version, page, order }, refused);
    item.firstOrder = ending?.madeAt ?? refused?.order;
    return item;
  }
}
