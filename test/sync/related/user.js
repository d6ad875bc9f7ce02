/** One user of the schedule: what they do, and what they had seen when they did it. */
import { editIdOf } from "./server.js";

const VALUES = { status: ["a", "b", " b ", "c"], amount: [1, 2, 3, 2.2] };
const TAGS = ["x", "y", "z"];

let rowCount = 0;

/** Each value of these rows, under a name such as `i1.status`. */
function valuesIn(rows) {
  return rows
    .flatMap((row) => [row, ...(row.lines ?? [])])
    .flatMap((row) => Object.entries(row).map(([field, value]) => [`${row.name}.${field}`, value]));
}

/** What the user had seen in the fields that these edits cover. */
const valuesBeneath = (edits) =>
  edits.flatMap((edit) => edit.values.filter(([key]) => edit.touches(key)));

export class User {
  tabs = [];
  edits = [];
  /** For each field, the values of this user's requests that the server has not refused. */
  mayHaveSaved = new Map();
  hasLostAnswer = false;
  #keptNames = new Set();
  #takenOff = new Set();
  #removedNames = new Set();
  #hasUndone = false;
  /** When the last answer to a write reaches its page. */
  #answerDueAt = 0;
  /** What the step that is being taken goes by. */
  #step;

  constructor(name, profile, session) {
    Object.assign(this, { name, profile, session });
  }

  act(step, page) {
    const { pick } = this.session.dice;
    const { db, invoices, refetch } = page.tracker;
    const invoice = pick(invoices());
    const line = pick(invoice?.lines ?? []);
    const field = pick(["status", "status", "amount"]);
    const fields = { [field]: pick(VALUES[field]) };
    const newName = () => `${this.name}${++rowCount}`;
    this.#step = { step, seen: valuesIn(invoices()), invoices: invoices() };
    const steps = {
      update: () => invoice && db.invoices.update(invoice.id, fields),
      type: () => invoice && db.invoices.update(invoice.id, fields, { delay: 400 }),
      form: () => invoice && this.#saveForm(page, invoice, fields),
      tag: () => invoice && this.#toggle(db, invoice, pick(TAGS)),
      editLine: () => line && db.lines.update(line.id, { amount: pick(VALUES.amount) }),
      moveLine: () => line && db.lines.update(line.id, { invoice: pick(invoices()).id }),
      addLine: () =>
        invoice && db.lines.create({ name: newName(), invoice: invoice.id, amount: 1 }),
      addInvoice: () => db.invoices.create({ name: newName(), status: "a", amount: 1, tags: [] }),
      removeLine: () => line && this.#remove(db.lines, line),
      removeInvoice: () => invoice && this.#remove(db.invoices, invoice),
      send: () => invoice && db.invoices.run(invoice.id, "send"),
      undo: () => ((this.#hasUndone = true), db.undo()),
      redo: db.redo,
      resolve: () => this.#resolve(pick(db.conflicts)),
      // Sending again what may have been saved is the user's own risk.
      retry: () => this.#retry(pick(db.refused.filter(({ error }) => error.type !== "unknown"))),
      refetch,
      offline: () => this.profile.setOnline(false),
      online: () => this.profile.setOnline(true),
    };
    steps[step]();
    this.#step = undefined;
  }

  /** A form stays open on one row, and keeps the row as it was when it opened. */
  #saveForm(page, invoice, fields) {
    if (!page.tracker.invoices().some(({ id }) => id === page.form?.id)) page.form = invoice;
    // The form may have opened on a value that was waiting, and so goes by what that edit had seen.
    this.#step.seen = valuesIn([page.form]);
    this.#step.goesByEarlier = true;
    page.tracker.db.invoices.update(page.form.id, fields, { base: page.form });
  }

  #toggle(db, { id, name, tags }, tag) {
    if (tags.includes(tag)) this.#takenOff.add(`${name} ${tag}`);
    db.invoices.update(id, {
      tags: tags.includes(tag) ? tags.filter((one) => one !== tag) : [...tags, tag],
    });
  }

  #remove(table, { id, name }) {
    this.#removedNames.add(name);
    table.remove(id);
  }

  /** A retry joins the end of the queue, and a command then acts on the row as it is now. */
  #retry(refusal) {
    if (!refusal) return;
    const { seen, invoices } = this.#step;
    const row = invoices.find(({ id }) => id === refusal.id);
    const commands = this.edits.filter(
      ({ kind, name }) => kind === "command" && name === row?.name,
    );
    const open = this.edits.filter(({ flight }) => !flight.outcome);
    for (const command of refusal.kind === "command" ? commands : []) {
      command.values.push(...seen, ...valuesBeneath(open));
      command.wasRetried = true;
    }
    refusal.retry();
  }

  #resolve(conflict) {
    if (!conflict) return;
    this.#step.seen.push(
      ...valuesIn([{ name: conflict.base.name, ...conflict.theirs }, conflict.base]),
    );
    conflict.resolve(this.session.dice.pick(["mine", "theirs"]));
  }

  onDispatch(flight, page) {
    const { edits, clock } = this.session;
    const id = editIdOf(flight.identity.uuid);
    const { step, seen = [], goesByEarlier, invoices = [] } = this.#step ?? {};
    const retried = edits.get(id);
    if (retried) return Object.assign(retried, { flight, wasRetried: true });

    const { fields, base } = flight.payload;
    const { name, invoice } = { ...fields, ...base };
    const parent = invoices.find((one) => one.id === invoice)?.name;
    // Beneath an edit that waits, the user has not seen what has come since. Nor does a redo look again.
    const isOpen = (edit) =>
      !step ||
      step === "redo" ||
      step === "undo" ||
      goesByEarlier ||
      !edit.flight.outcome ||
      edit.page !== page;
    const values = [...seen, ...valuesBeneath(this.edits.filter(isOpen))];
    const edit = {
      flight,
      page,
      name,
      fields,
      values,
      user: this,
      time: clock.now,
      requests: [],
      kind: flight.name.split(".")[1],
      parent,
      newParent: invoices.find((one) => one.id === fields.invoice)?.name,
      isOfPushedCopy:
        this.#isPushedCopy(name, flight.payload.id) || this.#isPushedCopy(parent, invoice),
      touches: (key) =>
        key.startsWith(`${name}.`) && (key.split(".")[1] in fields || !Object.keys(fields).length),
      seen: (key) => values.filter(([other]) => other === key).map(([, value]) => value),
      takesOff: (row, tag) => this.#hasUndone || this.#takenOff.has(`${row} ${tag}`),
      wasKept: () => this.#keptNames.has(name) || this.#keptNames.has(edit.parent),
    };
    this.session.log?.(page.label, "dispatch", flight.name, name, JSON.stringify(fields));
    this.edits.push(edit);
    edits.set(id, edit);
  }

  /** A push may bring a new row before its creation is answered. Until then the page takes it for another row. */
  #isPushedCopy(name, id) {
    const isUnanswered = (edit) =>
      edit.kind === "create" && edit.name === name && !edit.flight.outcome;
    return this.session.server.hasGivenOut(id) && this.edits.some(isUnanswered);
  }

  onRequest(edit, request) {
    // A retry joins the end of the queue, and may come from any tab.
    if (edit.wasRefused) edit.wasRetried = true;
    edit.requests.push(this.session.clock.now);
    request.edit = edit;
    if (request.fault === "lost") this.hasLostAnswer = true;
  }

  /** A page reloads, or the network goes. */
  onCutOff() {
    if (this.#answerDueAt >= this.session.clock.now) this.hasLostAnswer = true;
  }

  onAnswer({ edit, body = {}, page, fault, down }, status) {
    this.#answerDueAt = Math.max(this.#answerDueAt, this.session.clock.now + down);
    if (status === 422 || status === 404) edit.wasRefused = true;
    const isHeard = fault !== "lost" && !page.isClosed && page.profile.isOnline;
    if (!isHeard) this.hasLostAnswer = true;
    if (status >= 300 && isHeard) return;
    for (const [field, value] of Object.entries(body)) {
      const key = `${edit.name}.${field}`;
      this.mayHaveSaved.set(key, [...(this.mayHaveSaved.get(key) ?? []), value]);
    }
  }

  noteKept({ refused, conflicts }) {
    for (const { base } of conflicts) this.#keptNames.add(base.name);
    for (const { id, fields } of refused.flatMap((edit) => [edit, ...edit.dependants])) {
      this.#keptNames.add(
        fields.name ?? this.edits.find(({ flight }) => flight.payload.id === id)?.name,
      );
    }
  }

  /** A retry of it would take a line that was not there when the user asked for it. */
  hasMovedLineIntoRefusedRemoval() {
    const isMovedInto = (removal) => (edit) =>
      edit.kind === "update" &&
      edit.fields.invoice === removal.flight.payload.id &&
      edit.time > removal.time;
    const removals = this.edits.filter(({ kind, wasRefused }) => kind === "remove" && wasRefused);
    return removals.some((removal) => this.edits.some(isMovedInto(removal)));
  }

  /** Whether a later step of this user's may have made an edit of the row needless. */
  mayHaveTakenBack(name) {
    return (
      this.#hasUndone ||
      this.#removedNames.has(name) ||
      this.edits.filter((edit) => edit.name === name).length > 1
    );
  }
}
