/** The inside of one `sync`: it joins the store, the queue, the editor and the history. */
import {
  type AnyAction,
  type Module,
  type Name,
  type Outcome,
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
import { type Call, callOnce, idleHandle } from "./calls.js";
import { applyChoice } from "./conflict-rules.js";
import { type EditNames, createController, nameEdits } from "./controller.js";
import { Delays } from "./delays.js";
import type { Id } from "./edit.js";
import { type Change, type ChangeOptions, Editor } from "./editor.js";
import { type Step, UndoHistory } from "./history.js";
import { type ListActions, Lists } from "./lists.js";
import { MemoryQueue } from "./memory-queue.js";
import { followOwnAction } from "./own-actions.js";
import type { KeptAction, Queue } from "./queue.js";
import { SaveLog } from "./save-log.js";
import type { Table } from "./table.js";
import type { Conflict, EditHandle, SyncOptions } from "./types.js";
import { pickFields } from "./values.js";
import { WithdrawnValues } from "./withdrawn-values.js";

const PAGE_EVENTS = ["visibilitychange", "pagehide"];
const CAPTURE = { capture: true };

/** The session that edits each collection. */
const sessions = /* @__PURE__ */ new WeakMap<RowTable, Session>();

export class Session implements ListActions {
  readonly kind = "sync";
  readonly store: Store;
  readonly queue: Queue;
  readonly history: UndoHistory;
  readonly lists: Lists;
  readonly editNames: EditNames;
  state: "open" | "detached" | "ended" = "open";
  /** The step of the newest removal, for a toast that offers to undo it. */
  lastRemoval?: Step;

  readonly #engine: StoreEngine;
  readonly #log: SaveLog;
  readonly #delays: Delays;
  readonly #editor: Editor;
  readonly #withdrawn = new WithdrawnValues();
  /** The actions of other stores that have written rows of these tables. */
  readonly #runsOfOtherStores = new WeakSet<Run>();
  /** The newest update, which the next one may join. */
  #lastUpdate?: { change: Change; step: Step };

  constructor(
    private readonly tables: readonly Table[],
    options: SyncOptions<Module>,
  ) {
    const { model = {}, storage, transient = isTransient, timeout: timeoutMs = 30_000 } = options;
    const editNames = nameEdits(tables);
    this.editNames = editNames;
    this.#log = new SaveLog(storage?.log ?? new Map());
    const own = options.controller;
    const controller = createController(editNames, this.#log, { timeoutMs, own });
    this.store = store({ model, controller });
    const engine = engineOf("sync", this.store);
    warnIfApart("sync", engine);
    this.#engine = engine;

    for (const table of tables) {
      sessions.get(table.rowTable)?.detach();
      sessions.set(table.rowTable, this);
      table.listen();
      table.rowTable.onWrite = (run, edits) => this.#onWrite(table, run, edits);
    }
    const isQueued = (name: Name): boolean => typeof name !== "symbol" && !isLifecycle(name);
    const names = new Set([...engine.routes.keys()].filter(isQueued));
    const host = { engine, names, transient, onEnd: () => this.#forgetAll() };
    this.queue = storage ? storage.open(host) : new MemoryQueue(host);
    // Added after the queue, so that a delay ends before the queue counts the edit as sent.
    this.#delays = new Delays(names);
    engine.addOns.add(this.#delays);
    engine.addOns.add(this);
    this.#editor = new Editor(engine, editNames, this.#log, this.#delays);
    this.history = new UndoHistory(this.#editor, tables);
    this.lists = new Lists(this.queue, editNames, this);
    if (isServer()) return;
    for (const type of PAGE_EVENTS) globalThis.addEventListener?.(type, this.#delays, CAPTURE);
    registerForInspection(this);
  }

  /** Makes a call that edits rows. */
  call(call: Call, makeEdit: () => EditHandle): EditHandle {
    return callOnce(call, () => {
      this.checkIsOpen(call.name);
      return makeEdit();
    });
  }

  checkIsOpen(call: string): void {
    if (this.state !== "open")
      throw new Error(`sync: ${call} was called on a db that has ${this.state}.`);
  }

  create(table: Table, fields: Tree): EditHandle {
    const change = this.#editor.create(table, fields);
    return this.#handleOf(change, this.history.add(change));
  }

  update(table: Table, id: Id, fields: Tree, options: ChangeOptions): EditHandle {
    const last = this.#lastUpdate;
    const run = last?.change.run;
    const isOpen = run && run === this.#delays.last && !run.sent && !run.outcome;
    const isSameRow = last?.change.table === table && table.runsOn(id).includes(run!);
    const base = options.base && this.#withdrawn.correct(table, id, options.base);
    let change = this.#editor.update(table, id, fields, { ...options, base });
    if (!change.run) return idleHandle(id);
    const joins = options.delay && isOpen && isSameRow ? last : undefined;
    if (joins) change = this.#editor.combine(joins.change, change, options.delay!);
    const step = this.history.add(change, joins?.step);
    this.#lastUpdate = { change, step };
    return this.#handleOf(change, step);
  }

  remove(table: Table, id: Id, options: ChangeOptions): EditHandle {
    const change = this.#editor.remove(table, id, options);
    this.lastRemoval = this.history.add(change);
    return this.#handleOf(change, this.lastRemoval);
  }

  flush(): void {
    this.#delays.endAll();
    this.queue.flush();
  }

  async end(): Promise<void> {
    const ending = this.queue.end();
    this.#forgetAll();
    await ending;
  }

  detach(): void {
    if (this.state === "open") this.state = "detached";
    for (const type of PAGE_EVENTS) globalThis.removeEventListener?.(type, this.#delays, CAPTURE);
    this.queue.detach();
    this.history.clear();
  }

  mount(): void {}

  enclose(run: Run): void {
    if (this.state !== "open" && !isLifecycle(run.name)) {
      run.wrap({ name: "sync", start: () => run.abort(Reason.Unmounted) });
    }
    run.on("end", () => this.#onEnd(run));
  }

  #onWrite(table: Table, run: Run, edits: RowEdits): void {
    if (this.editNames.has(run.name)) return;
    const openLog = (): SaveLog | undefined => (this.state === "open" ? this.#log : undefined);
    followOwnAction(run, { table, edits, openLog });
    // One action may write many rows, and pruning reads the whole log, so it prunes only once.
    const willPrune = run.engine === this.#engine || this.#runsOfOtherStores.has(run);
    if (willPrune) return;
    this.#runsOfOtherStores.add(run);
    run.on("end", () => this.#pruneLogAfter(run));
  }

  #pruneLogAfter(run: Run): void {
    if (this.state === "open" && run.sent && !this.#engine.flights.length) this.#log.prune();
  }

  #onEnd(run: Run): void {
    const hasFailed = run.outcome!.status === "failed";
    // An edit that only leaves this tab's screen is aborted too, and its undo must stay stored.
    if (hasFailed || this.#wasDroppedHere(run)) this.#dropUndosOf(run);
    const change = this.#editor.changeOf(run);
    if (change?.kind === "update") this.#withdrawn.noteEnd(change.table, run);
    if (change?.kind === "create" && hasFailed) this.history.forgetEditsThatNeed(change);
    this.#pruneLogAfter(run);
    this.history.changes.notify();
  }

  #wasDroppedHere({ outcome }: Run): boolean {
    return outcome!.status === "aborted" && outcome!.reason === Reason.Dropped;
  }

  /** Undoing a removal that never happened would make the row a second time. */
  #dropUndosOf(run: Run): void {
    const uuid = uuidOf(run);
    const isItsUndo = ({ payload }: Run): boolean => isObject(payload) && payload.undoes === uuid;
    this.#engine.abort(isItsUndo, Reason.Dropped);
  }

  #handleOf({ id, run }: Change, step: Step): EditHandle {
    if (!run) return idleHandle(id);
    const undo = (): void => this.reverse("undo", () => this.history.undo(step));
    return { id, outcome: run.done, undo };
  }

  /** Makes the call for an undo or a redo. */
  reverse(name: string, move: () => void): void {
    this.call({ name }, () => {
      move();
      return idleHandle("");
    });
  }

  /** The user has now seen the other value of the fields in conflict, but perhaps not of the rest. */
  resolve(conflict: Conflict<Tree>, table: Table, choice: unknown): EditHandle {
    return this.call({ name: "resolve" }, () => {
      const { id, mine, theirs, fields: inConflict } = conflict;
      const fields = applyChoice(mine, inConflict, choice);
      if (fields === undefined) return idleHandle(id);
      if (fields === null) return this.remove(table, id, { base: theirs, ownCopy: theirs });
      const others = Object.keys(mine!).filter((field) => !inConflict.includes(field));
      const base = { ...theirs, ...pickFields(conflict.base, others) };
      return this.update(table, id, fields, { base, ownCopy: theirs });
    });
  }

  /** A retried edit is a new step to undo, together with the edits that had fallen with it. */
  retry(kept: KeptAction, action: AnyAction): Promise<Outcome> {
    const earlier = new Set(this.#engine.flights);
    const outcome = kept.retry(action);
    this.history.batch(() => {
      for (const run of this.#engine.flights) {
        const change = earlier.has(run) ? undefined : this.#editor.changeOf(run);
        if (change) this.history.add(change);
      }
    });
    return outcome;
  }

  /** Clears all that this tab has in memory of the user's data. */
  #forgetAll(): void {
    if (this.state === "ended") return;
    this.state = "ended";
    const lists = this.tables.flatMap(({ rowTable }) => [...rowTable.lists]);
    this.store.reset();
    this.lastRemoval = undefined;
    this.#lastUpdate = undefined;
    this.history.clear();
    this.#log.prune(0);
    for (const client of new Set(lists.map(({ bridge }) => bridge.store.client))) client.clear();
    this.queue.changes.notify();
  }
}
