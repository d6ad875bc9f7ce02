/** The promises of `marea/sync`, checked against what the server has done. Each typed value is unique. */
import assert from "node:assert/strict";
import { tidy } from "./server.js";

const FIELDS = ["title", "note"];

const changes = ({ before, after }, field) => after && before[field] !== after[field];

/** When the user last did something that can have caused this write. */
function timeOfEdit({ user, before, after, time }, field, writes) {
  const typed = after && user.typed.find(({ value }) => tidy(value) === after[field]);
  const isFirstWrite =
    writes.find((write) => write.after?.[field] === after?.[field])?.time === time;
  const causes = user.acts.filter(
    (act) => act.time <= time && (act.kind !== "remove" || (!after && act.name === before.name)),
  );
  const wasResolved = causes.some((act) => act.kind === "resolve" && act.time > typed?.time);
  return typed && isFirstWrite && !wasResolved ? typed.time : causes.at(-1)?.time;
}

export function judgeOverwrites({ writes }) {
  for (const [index, write] of writes.entries()) {
    const { user, kind, before } = write;
    if (kind !== "update" && kind !== "remove") continue;
    for (const field of FIELDS.filter((one) => kind === "remove" || changes(write, one))) {
      const isSource = (other) => other.before.id === before.id && changes(other, field);
      if (writes.slice(0, index).findLast(isSource).user === user) continue;
      const hasSeen = user.seenAt.get(before[field]) <= timeOfEdit(write, field, writes);
      const hasTyped = user.typed.some(({ value }) => tidy(value) === before[field]);
      assert.ok(hasSeen || hasTyped, `${user.name} has overwritten "${before[field]}" unseen`);
    }
  }
}

export function judgeConflict(user, { fields, theirs }, { writes }) {
  for (const field of fields) {
    // After a colleague's removal, a page cannot tell what a restored row should hold.
    const isByOther = (write) =>
      write.user &&
      write.user !== user &&
      write.before.id === theirs.id &&
      (write.kind === "remove" || changes(write, field));
    assert.ok(writes.some(isByOther), `${user.name} is in conflict with no one, in ${field}`);
  }
}

export function judgeFrame({ db, rows }) {
  // A page cannot recognise its new row in a copy that a colleague has edited before the creation's answer.
  const isUnanswered = (name) =>
    db.waiting.some(({ kind, fields }) => kind === "create" && fields.name === name && !fields.id);
  const names = rows()
    .filter(({ name, version }) => !(version > 1 && isUnanswered(name)))
    .map(({ name }) => name);
  assert.equal(new Set(names).size, names.length, "a row shows twice");
  const ids = db.conflicts.map(({ id }) => id);
  assert.equal(new Set(ids).size, ids.length, "a row has two conflicts");
  for (const { error } of db.refused) assert.notEqual(error.type, 412, "a new version is refused");
}

/** A value is saved, refused or in a conflict, unless the user has typed over it or taken it back. */
export function judgeNothingLost(user, { writes }) {
  for (const [index, { name, field, value, time }] of user.typed.entries()) {
    const isSaved = writes.some(({ after }) => after?.[field] === tidy(value));
    const later = [
      ...user.typed.slice(index + 1),
      ...user.retyped.filter((one) => one.time >= time),
    ];
    const isReplaced = later.some((one) => one.name === name && one.field === field);
    const isTakenBack = user.acts.some(
      (act) => act.time >= time && (act.kind === "undo" || act.name === name),
    );
    assert.ok(isSaved || user.kept.has(value) || isReplaced || isTakenBack, `"${value}" is lost`);
  }
}

export function judgeRest({ db, rows }, server) {
  assert.equal(db.status, "idle", "an edit still waits");
  const saved = [...server.rows.values()].sort((a, b) => a.id - b.id);
  assert.deepEqual(structuredClone(rows()), saved, "the screen differs from the server");
  const names = saved.map(({ name }) => name);
  assert.equal(new Set(names).size, names.length, "a row is saved twice");
}
