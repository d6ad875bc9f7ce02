/** The manual's promises, checked on every frame and at rest. */
import assert from "node:assert/strict";
import { PAGE_SIZE, SEED_COUNT } from "./server.js";

/** A tab hears of another tab's edit by a message, so a frame need not show one that is younger than this. */
const MESSAGE_MS = 20;

/** `edits` are all of the user's, oldest first, and `server.saved` says which of them succeeded in the end. */
export function judgeFrame({ time, page, lists, mayLag }, edits, server) {
  const rows = Object.values(lists).flatMap((list) => list ?? []);
  const made = edits.filter((edit) => edit.time <= time);
  const mustShow = (edit) =>
    server.saved.includes(edit.number) &&
    (edit.page === page ? edit.time < time : !mayLag && edit.time < time - MESSAGE_MS);
  const expected = (kind, name) =>
    made.filter((edit) => edit.kind === kind && edit.name === name && mustShow(edit));

  assert.equal(new Set(rows.map(({ name }) => name)).size, rows.length, "a row shows twice");
  for (const [status, list = []] of Object.entries(lists)) {
    assert.ok(
      list.every((row) => row.status === status),
      "a row is in the wrong list",
    );
  }
  for (const { name, title, likes } of rows) {
    const allLikes = made.filter((edit) => edit.kind === "like" && edit.name === name);
    assert.ok(likes <= allLikes.length, `a like of ${name} counts twice`);
    assert.ok(
      title >= (expected("rename", name).at(-1)?.number ?? 0),
      `a rename of ${name} is missing`,
    );
    assert.equal(expected("remove", name).length, 0, `${name} is back after its removal`);
  }
  if (!lists.open || !lists.closed) return;
  for (const { name } of made.filter((edit) => edit.kind === "add" && mustShow(edit))) {
    const mayBeRemoved = made.some((edit) => edit.kind === "remove" && edit.name === name);
    assert.ok(mayBeRemoved || rows.some((row) => row.name === name), `${name} is missing`);
  }
}

export function judgeRest(screens, edits, server) {
  assert.ok(!server.urls.some((url) => /\d{16}/.test(url)), "a temporary id was sent");
  assert.equal(new Set(server.saved).size, server.saved.length, "an edit was saved twice");

  const savedEdits = server.saved.map((number) => edits[number - 1]);
  for (const [index, edit] of savedEdits.entries()) {
    const overtaker = savedEdits
      .slice(0, index)
      .find((other) => other.time > edit.time + MESSAGE_MS);
    assert.equal(overtaker?.number, undefined, `edit ${edit.number} was overtaken`);
  }
  for (const { number, name } of edits) {
    const creation = edits.find((edit) => edit.kind === "add" && edit.name === name);
    const isAnswered = server.saved.includes(number) || server.refused.has(number);
    assert.ok(isAnswered || server.refused.has(creation?.number), `edit ${number} was lost`);
  }

  const content = (rows) => rows.map(({ name, title, likes }) => ({ name, title, likes }));
  for (const { lists, isBusy } of screens) {
    assert.ok(!isBusy, "an edit is stuck");
    for (const [status, list] of Object.entries(lists)) {
      const onServer = server.rows.filter((row) => row.status === status);
      assert.deepEqual(
        content(list),
        content(onServer),
        `the ${status} list differs from the server's`,
      );
    }
  }
}

/** No page is too long, and neither the count nor the summary has an edit twice. */
export function judgeFigures({ first, second, summary = {} }, edits, rowsOfColleague) {
  const countOf = (kind, name) =>
    edits.filter((edit) => edit.kind === kind && (!name || edit.name === name)).length;
  for (const { rows, count } of [first, second].filter(Boolean)) {
    assert.ok(rows.length <= PAGE_SIZE, "a page is too long");
    assert.ok(count <= SEED_COUNT + rowsOfColleague + countOf("add"), "a new row counts twice");
    assert.ok(count >= SEED_COUNT - countOf("remove"), "a removal counts twice");
  }
  for (const [name, { rows, likes }] of Object.entries(summary)) {
    assert.ok(rows <= 1, `the summary has ${name} twice`);
    assert.ok(likes <= countOf("like", name), `the summary has a like of ${name} twice`);
  }
}

export function judgeFiguresAtRest({ first, second, summary }, server) {
  const content = ({ rows, count }) => ({ names: rows.map(({ name }) => name), count });
  const same = (shown, expected, what) =>
    assert.deepEqual(structuredClone(shown), expected, `${what} differs from the server's`);
  same(content(first), content(server.page(1)), "page 1");
  same(content(second), content(server.page(2)), "page 2");
  same(summary, server.summary, "the summary");
}
