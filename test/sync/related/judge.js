/**
 * The promises of `marea/sync`, checked against what the server has done. Users choose among few
 * values, so each write is traced to its edit, which knows what its user had seen.
 */
import assert from "node:assert/strict";

const EDITABLE = ["status", "amount", "invoice"];

const isSameRow = (a, b) => a.table === b.table && a.before.id === b.before.id;
const changes = ({ before, after }, field) => after && `${before[field]}` !== `${after[field]}`;

/** The write that gave a field the value which `write` has found there. */
function sourceOf(writes, write, field, row = write) {
  return writes.findLast(
    (other) =>
      other.time <= write.time && other !== write && isSameRow(other, row) && changes(other, field),
  );
}

/** Whether the manual allows a page not to have known of a colleague's write. */
function couldNotKnow(source, write, { server, readsFirst }, { isNested = false } = {}) {
  if (readsFirst || isNested) return source.time >= write.readAt;
  if (server.checks) return false;
  // The removal of an invoice reads it first, for the sake of its lines.
  if (write.kind === "remove" && write.table === "invoices") return source.time >= write.readAt;
  // With no check at all, only what a load, a push or an answer had brought to that page counts.
  const { table, after } = source;
  const heardAt = write.page.heardAt.get(`${table} ${after.id} ${after.updatedAt}`);
  return (
    !(heardAt < write.leftAt) ||
    server.writes.some(
      (other) =>
        isSameRow(other, source) &&
        other.time > source.time &&
        other !== write &&
        other.time <= write.time,
    )
  );
}

function judgeValue(session, write, row, field, options) {
  const { server, edits } = session;
  const edit = edits.get(write.edit);
  const source = sourceOf(server.writes, write, field, row);
  if (!source?.page || source.page.user === edit.user) return;
  const value = row.before[field];
  const name = `${row.before.name}.${field}`;
  const isValue = (one) => `${server.tidy(one)}`.trim() === `${value}`.trim();
  if (edit.seen(name).some(isValue) || couldNotKnow(source, write, session, options)) return;
  // A colleague's value cannot be told from the same one that this user has sent.
  if (edit.user.mayHaveSaved.get(name)?.some(isValue)) return;
  assert.fail(`${edit.user.name} has overwritten ${name} = ${value} unseen, with a ${write.kind}`);
}

export function judgeOverwrites(session) {
  for (const write of session.server.writes) {
    const { kind, before } = write;
    if (kind === "create") continue;
    const fields = EDITABLE.filter(
      (field) => field in before && (kind !== "update" || changes(write, field)),
    );
    for (const field of fields)
      judgeValue(session, write, write, field, {
        isNested: kind === "command" && !session.server.checks,
      });
    for (const line of (kind === "remove" && before.lines) || []) {
      judgeValue(session, write, { table: "lines", before: line }, "amount", { isNested: true });
    }
  }
}

/** Whether a write has unknowingly put back a tag that a colleague had just taken off. */
function putsBack(write, tag, { server, edits }) {
  if (write.kind !== "update") return false;
  const takesTagOff = ({ before, after }) => before.tags.includes(tag) && !after.tags.includes(tag);
  const earlier = server.writes.slice(0, server.writes.indexOf(write));
  const removal = earlier.findLast(
    (other) => other.kind === "update" && isSameRow(other, write) && takesTagOff(other),
  );
  const { user, flight } = edits.get(write.edit);
  const isByColleague = !!removal && removal.page.user !== user;
  const wasOnScreen = flight.payload.base.tags.includes(tag);
  return isByColleague && wasOnScreen;
}

/** A tag goes only if the user has taken it off, or has undone something. */
export function judgeMerges(session) {
  const { server, edits } = session;
  for (const write of server.writes.filter(
    ({ kind, table }) => kind === "update" && table === "invoices",
  )) {
    const { user, takesOff } = edits.get(write.edit);
    for (const tag of write.before.tags.filter((one) => !write.after.tags.includes(one))) {
      const adds = (other) =>
        isSameRow(other, write) &&
        other.after?.tags.includes(tag) &&
        !other.before.tags?.includes(tag);
      const source = server.writes.findLast((other) => other.time <= write.time && adds(other));
      if (putsBack(source, tag, session) && source.page.user === user) continue;
      if (takesOff(write.before.name, tag) || couldNotKnow(source, write, session)) continue;
      assert.fail(`${user.name} has lost the tag ${tag} of ${write.before.name}`);
    }
  }
}

/** Whether a write has removed a created row, by itself or with its invoice. */
function removesRowOf(creation, { kind, before }) {
  if (kind !== "remove") return false;
  const removedRows = [before, ...(before.lines ?? [])];
  return removedRows.some(({ id }) => id === creation.after.id);
}

/** Whether a colleague's write has moved a created line to another invoice. */
function movesRowOf(creation, write) {
  if (write.kind !== "update" || write.page.user === creation.page.user) return false;
  return write.before.id === creation.after.id && changes(write, "invoice");
}

/** The manual names this gap: a creation is repeated if its row had left the list before the page looked. */
function mayBeRepeated(first, repeat, { server, readsFirst }) {
  if (first.kind !== "create") return false;
  const earlier = server.writes.filter(({ time }) => time <= repeat.time);
  return earlier.some(
    (write) => removesRowOf(first, write) || (readsFirst && movesRowOf(first, write)),
  );
}

export function judgeDoubles(session) {
  const once = session.server.writes.filter(
    ({ kind, edit }) => edit && (kind === "create" || kind === "command"),
  );
  const isDouble = (first, write) =>
    first.edit === write.edit && !mayBeRepeated(first, write, session);
  const twice = once.find((write, index) =>
    once.slice(0, index).some((first) => isDouble(first, write)),
  );
  assert.ok(!twice, `a ${twice?.kind} of ${twice?.after.name} is doubled`);
}

/** A user's values reach a field in the order in which they were entered, whatever was retried. */
export function judgeOrder({ server, edits }) {
  const updates = server.writes.filter(({ kind }) => kind === "update");
  for (const [index, write] of updates.entries()) {
    // The manual names this gap: only a version stops a closed page's request that arrives late.
    if (write.isFromClosedPage && !server.checks) continue;
    const edit = edits.get(write.edit);
    const isNewer = (other) => {
      const { user, time, fields } = edits.get(other.edit);
      const sharesField = EDITABLE.some(
        (field) => field in fields && changes(write, field) && changes(other, field),
      );
      return isSameRow(other, write) && user === edit.user && time > edit.time && sharesField;
    };
    assert.ok(
      !updates.slice(0, index).some(isNewer),
      `an older value has replaced a newer one in ${write.before.name}`,
    );
  }
}

/** Of two edits of one row, or of a line and its invoice, the later leaves only when the earlier has ended. */
export function judgeParallel({ edits }) {
  const all = [...edits.values()];
  // What had fallen with a creation joins the end of the queue with it.
  const retriedRows = all
    .filter(({ kind, wasRetried }) => kind === "create" && wasRetried)
    .map(({ name }) => name);
  const keepsItsPlace = ({ name, parent, newParent, wasRetried, isOfPushedCopy }) =>
    !wasRetried &&
    !isOfPushedCopy &&
    ![name, parent, newParent].some((row) => retriedRows.includes(row));
  const sent = all.filter((edit) => edit.requests.length && keepsItsPlace(edit));
  for (const [index, edit] of sent.entries()) {
    const isRelated = ({ name, parent }) =>
      name === edit.name || name === edit.parent || parent === edit.name;
    const overtaken = sent
      .slice(0, index)
      .find(
        (other) =>
          other.page === edit.page && isRelated(other) && other.requests.at(-1) > edit.requests[0],
      );
    assert.ok(!overtaken, `an edit of ${edit.name} has overtaken one of ${overtaken?.name}`);
  }
}

/** An edit that has ended as saved has reached the server. One that had not ended is saved or kept by now. */
export function judgeNothingLost({ server, edits }) {
  for (const [id, { flight, kind, name, wasKept, fields, page }] of edits) {
    const isTakenBack = flight.outcome && flight.outcome.status !== "done";
    const isSaved = server.writes.some(({ edit }) => edit === id);
    if (isSaved || isTakenBack || kind === "remove" || wasKept() || !Object.keys(fields).length)
      continue;
    // Another page has ended it, or `find` has come upon a row of the same name.
    const mayBeTakenBack =
      page.user.mayHaveTakenBack(name) ||
      (kind === "create" && server.writes.some(({ after }) => after?.name === name));
    assert.ok(mayBeTakenBack, `a ${kind} of ${name} is lost`);
  }
}

export function judgeFrame({ db, invoices }) {
  const rows = invoices().flatMap((invoice) => [invoice, ...(invoice.lines ?? [])]);
  assert.equal(new Set(rows.map(({ id }) => id)).size, rows.length, "a row shows twice");
  const names = db.conflicts.map(({ table, id }) => `${table} ${id}`);
  assert.equal(new Set(names).size, names.length, "a row has two conflicts");
}

/** At rest, each entry on screen equals the server's answer to its query. */
export function judgeRest({ db, entries, QUERIES }, server) {
  assert.equal(db.status, "idle", "an edit still waits");
  for (const [title, [table, query]] of Object.entries(QUERIES)) {
    const answer = server.list(table, query);
    assert.deepEqual(
      structuredClone(entries[title].data),
      answer.rows ?? answer,
      `the list ${title} differs from the server`,
    );
    assert.equal(
      entries[title].count,
      answer.count ?? answer.length,
      `the count of ${title} differs from the server`,
    );
  }
  const first = server.tables.invoices.get(1);
  assert.deepEqual(
    structuredClone(entries.detail.data),
    first && server.present("invoices", first),
    "the detail differs from the server",
  );
}
