/** The inside of one `sync`: it joins the store, the queue, the ledgers and the history, and follows each action. */
import {
  type AnyAction,
  type Module,
  type Name,
  Reason,
  type Run,
  type Store,
  type StoreEngine,
  type Tree,
  engineOf,
  isLifecycle,
  isObject,
  isServer,
  registerForInspection,
  store,
  uuidOf,
  warnIfApart,
} from "../extension.js";
import { isTransient } from "../network/transient.js";
import type { RowEdits, RowTable } from "../query/for-sync.js";
import type { Table } from "./describe/table.js";
import { Delays } from "./edit/delays.js";
import { type Edit, EditNames } from "./edit/edit.js";
import { Editor } from "./edit/editor.js";
import { createController } from "./edit/controller.js";
import { Cascade, refetchRelated } from "./edit/follow-relations.js";
import { UserEdits } from "./edit/user-edits.js";
import { KeptEdits } from "./kept/kept-edits.js";
import { Lists } from "./kept/lists.js";
import { NewestEdit } from "./kept/newest-edit.js";
import { Retries } from "./kept/retry.js";
import { WaitingEdits } from "./kept/waiting.js";
import { Leaving } from "./leaving.js";
import { Ledgers } from "./ledger/ledgers.js";
import { followOwnAction } from "./ledger/own-actions.js";
import { claimsOf } from "./send/claims.js";
import { progressOf } from "./send/delivery.js";
import { CONFLICT } from "./send/failures.js";
import { MemoryQueue } from "./send/memory-queue.js";
import type { KeptError, Queue, QueueHost } from "./send/queue.js";
import type { SyncOptions } from "./types.js";
import { UndoHistory } from "./undo/history.js";
import { fieldsAlsoIn, filterFields } from "./values.js";

/** The session that edits each collection. */
const sessions = /* @__PURE__ */ new WeakMap<RowTable, Session>();

export class Session {
  readonly kind = "sync";
  readonly store: Store;
  readonly engine: StoreEngine;
  readonly names: EditNames;
  readonly queue: Queue;
  readonly ledgers = new Ledgers();
  readonly delays = new Delays();
  readonly editor: Editor = new Editor(this);
  readonly history: UndoHistory = new UndoHistory(this);
  readonly kept: KeptEdits = new KeptEdits(this);
  readonly newest: NewestEdit = new NewestEdit(this);
  readonly lists: Lists = new Lists(this);
  readonly waiting: WaitingEdits;
  readonly edits: UserEdits;
  state: "open" | "detached" | "ended" = "open";

  readonly #queuedNames: ReadonlySet<Name>;
  readonly #leaving?: Leaving;

  constructor(
    readonly tables: readonly Table[],
    options: SyncOptions<Module>,
  ) {
    const { model = {}, storage, timeout: timeoutMs = 30_000, warnOnLeave = true } = options;
    this.names = new EditNames(tables);
    const controller = createController(this, { timeoutMs, own: options.controller });
    this.store = store({ model, controller });
    this.engine = engineOf("sync", this.store);
    warnIfApart("sync", this.engine);
    for (const table of tables) this.#listenTo(table);

    const isQueued = (name: Name): boolean => typeof name !== "symbol" && !isLifecycle(name);
    this.#queuedNames = new Set([...this.engine.routes.keys()].filter(isQueued));
    const host = this.#queueHost(options);
    this.engine.addOns.add(new Retries(this));
    this.queue = storage ? storage.open(host) : new MemoryQueue(host);
    // Added after the queue, so that a delay ends before the queue counts the edit as sent.
    this.engine.addOns.add(this);
    this.waiting = new WaitingEdits(this);
    this.edits = new UserEdits(this);

    if (isServer()) return;
    const ledgerStorage = storage?.openLedgers({
      onShared: (name, ledger) => this.ledgers.onShared(name, ledger),
      isWaiting: (name) => this.#isWaiting(name),
      report: (error) => queueMicrotask(() => this.engine.report("marea/sync", error)),
    });
    if (ledgerStorage) this.ledgers.open(ledgerStorage);
    this.#leaving = new Leaving(this, { warns: warnOnLeave });
    registerForInspection(this);
  }

  /** The edit that an action makes, or `undefined` for a hand-written action of any store. */
  editOf(run: Run): Edit | undefined {
    return run.engine === this.engine ? this.names.editOf(run) : undefined;
  }

  checkIsOpen(call: string): void {
    if (this.state !== "open")
      throw new Error(`sync: ${call} was called on a db that has ${this.state}.`);
  }

  flush(): void {
    this.delays.endAll();
    this.queue.flush();
  }

  async end(): Promise<void> {
    const ending = this.queue.end();
    this.#forgetAll();
    await ending;
  }

  detach(): void {
    if (this.state === "open") this.state = "detached";
    this.queue.detach();
    this.#leaving?.stop();
    this.ledgers.close({ isEnd: false });
    this.edits.clear();
  }

  mount(): void {}

  enclose(run: Run): void {
    if (this.state !== "open" && !isLifecycle(run.name)) {
      run.wrap({ name: "sync", start: () => run.abort(Reason.Unmounted) });
    }
    if (!this.#queuedNames.has(run.name)) return;
    this.delays.enclose(run);
    run.on("dispatch", () => {
      this.waiting.add(run);
      this.#leaving?.onEditWaiting();
    });
    run.on("end", () => this.#onEnd(run));
  }

  #queueHost({ transient = isTransient, parallel: limit = 1 }: SyncOptions<Module>): QueueHost {
    const { names, engine } = this;
    const claimsOfAction: NonNullable<QueueHost["parallel"]>["claimsOf"] = ({
      action,
      createdIds,
    }) => {
      const edit = names.editIn(action, createdIds);
      return edit && claimsOf(edit, this.ledgers);
    };
    const isWhole = (action: AnyAction, error?: KeptError): boolean => {
      const { fields, theirs } = (error?.data ?? {}) as Tree;
      const isConflict = error?.type === CONFLICT && names.has(action[0]);
      return names.isWhole(action) && (!isConflict || (Array.isArray(fields) && isObject(theirs)));
    };
    return {
      engine,
      transient,
      isWhole,
      names: this.#queuedNames,
      parallel: limit > 1 ? { limit, claimsOf: claimsOfAction } : undefined,
      isDelayed: (run) => this.delays.isDelayed(run),
      onEnd: () => this.#forgetAll(),
    };
  }

  #listenTo(table: Table): void {
    const { rowTable } = table;
    sessions.get(rowTable)?.detach();
    sessions.set(rowTable, this);
    rowTable.onCopy = (row, copy, arrival) => this.ledgers.onCopy(table, row, copy, arrival);
    rowTable.onWrite = (run, edits) => this.#onWrite(table, run, edits);
    rowTable.inputOf = (run) => {
      const fields = this.editOf(run)?.fields;
      // The server replaces the stamps that a row still has when undo creates it again.
      return fields ? filterFields(fields, (field) => !table.isStamp(field)) : run.payload;
    };
    new Cascade(table);
  }

  #onWrite(table: Table, run: Run, edits: RowEdits): void {
    refetchRelated(table, run, edits);
    if (run.engine === this.engine && this.names.has(run.name)) return;
    followOwnAction(run, table, edits, this.ledgers);
    if (run.engine !== this.engine) run.on("end", () => this.#tidyIfIdle());
  }

  #isWaiting(name: string): boolean {
    const table = this.tables.find((one) => name.startsWith(`${one.name} `));
    return !!table?.runsOn(name.slice(table.name.length + 1)).length;
  }

  #onEnd(run: Run): void {
    this.waiting.delete(run);
    const edit = this.editOf(run);
    if (edit) {
      this.#noteInLedger(run, edit);
      this.edits.onEnd(run, edit);
    }
    this.#tidyIfIdle();
  }

  /** Notes an edit that was not saved. One that was has been noted with its answer. */
  #noteInLedger(run: Run, { table, kind, id, fields, base }: Edit): void {
    if (run.outcome!.status === "done") return;
    const rowId = kind === "create" ? uuidOf(run) : id;
    const write = this.ledgers.writeOf(table, rowId, run);
    if (write?.state === "sent" && progressOf.has(run)) {
      this.ledgers.record(table, rowId, run, { state: "unanswered" });
    } else if (!write && kind === "update") {
      const seen = fieldsAlsoIn(base, fields);
      this.ledgers.record(table, rowId, run, { state: "withdrawn", entered: fields, seen });
    }
  }

  #tidyIfIdle(): void {
    if (this.waiting.runs.length) return;
    this.#leaving?.onIdle();
    this.ledgers.prune();
  }

  /** Clears all that this tab has in memory of the user's data. */
  #forgetAll(): void {
    if (this.state === "ended") return;
    this.state = "ended";
    const lists = this.tables.flatMap(({ rowTable }) => [...rowTable.lists]);
    this.store.reset();
    this.#leaving?.stop();
    this.edits.clear();
    this.ledgers.close({ isEnd: true });
    for (const client of new Set(lists.map(({ bridge }) => bridge.store.client))) client.clear();
    this.queue.changes.notify();
  }
}
