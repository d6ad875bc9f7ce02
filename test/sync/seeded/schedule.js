/** Plays one random session: users with one or two tabs edit the same few rows, on a bad network. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Page, Profile, compileApp } from "../../support/world/browser.js";
import { Clock } from "../../support/world/clock.js";
import { dice } from "../../support/world/dice.js";
import { network } from "../../support/world/network.js";
import * as judge from "./judge.js";
import { Server } from "./server.js";

const EDITS = ["update", "update", "update", "type", "type", "form", "create", "remove", "batch"];
const STEPS = [...EDITS, "like", "like", "undo", "undo", "redo", "resolve", "retry", "refetch"];
const DISRUPTIONS = ["reload", "offline", "online", "online"];
const DELAYS = [5, 5, 40, 300, 1500];

export const compileSyncApp = (plugins) =>
  compileApp(fileURLToPath(new URL("app.js", import.meta.url)), plugins);

class Session {
  clock = new Clock();
  users = [];
  counts = { edits: 0, conflicts: 0 };

  constructor(runApp, seed, { isAlone = false, isPlain = false } = {}) {
    this.runApp = runApp;
    this.isAlone = isAlone;
    this.dice = dice(seed);
    const { clock } = this;
    this.hasStorage = this.dice.chance(0.5);
    this.server = new Server({
      clock,
      isPlain,
      push: (message) => this.#push(message),
      refuses: () => !this.isCalm && this.dice.chance(0.08),
    });
    this.fetch = network(clock, (request) => this.#conditionsOf(request), this.server.serve);
    clock.onPaint = () => this.#paint();
  }

  get pages() {
    return this.users.flatMap(({ tabs }) => tabs);
  }

  async start() {
    const { pick, random } = this.dice;
    for (const name of this.isAlone ? "A" : pick(["AB", "AB", "ABC"])) {
      const profile = new Profile(this.clock, random);
      const user = {
        name,
        profile,
        tabs: [],
        typed: [],
        retyped: [],
        acts: [],
        seenAt: new Map(),
        kept: new Set(),
      };
      this.users.push(user);
      const tabCount = this.hasStorage && !this.isAlone ? pick([1, 2]) : 1;
      for (let tab = 0; tab < tabCount; tab++) await this.#open(user, tab);
    }
    await this.clock.advance(4000);
  }

  async play(kinds) {
    const { pick } = this.dice;
    for (let steps = pick([6, 12, 24]); steps > 0; steps--) {
      await this.clock.advance(pick([1, 30, 30, 200, 2500]));
      const page = pick(this.pages);
      const kind = pick(kinds);
      this.onStep?.(kind, page);
      if (kind === "reload") await this.#reload(page);
      else await this.clock.runNow(() => this.#step(kind, page));
    }
  }

  async rest() {
    for (const { profile } of this.users) profile.setOnline(true);
    await this.clock.advance(200_000);
    this.isCalm = true;
    for (const page of this.pages) await this.clock.runNow(page.tracker.refetch);
    await this.clock.advance(10_000);
  }

  #step(kind, page) {
    const { pick } = this.dice;
    const { user, tracker } = page;
    const { db } = tracker;
    const act = (name) => user.acts.push({ kind, name, time: this.clock.now });
    for (const row of tracker.rows()) this.#see(user, row);
    if (EDITS.includes(kind)) return this.#edit(kind, page);
    if (kind === "offline" || kind === "online") return user.profile.setOnline(kind === "online");
    if (kind === "refetch") return tracker.refetch();
    if (kind === "like") return this.#like(pick(tracker.rows()), db);
    act();
    if (kind === "retry") return this.#retry(pick(db.refused), page);
    if (kind !== "resolve") return db[kind]();
    const conflict = pick(db.conflicts);
    if (conflict) this.#see(user, conflict.theirs);
    const choice = pick(["mine", "theirs"]);
    if (conflict && choice === "mine") this.#noteRetyped(user, conflict.base.name, conflict.mine);
    conflict?.resolve(choice);
  }

  #like(row, db) {
    if (row) void db.dispatch(["like", row.id]);
  }

  #retry(refused, { user, tracker }) {
    const row = tracker.rows().find(({ id }) => id === refused?.id);
    if (row) this.#noteRetyped(user, row.name, refused.kind === "remove" ? null : refused.fields);
    return refused?.retry();
  }

  /** An edit that is made again goes on top of any that are still waiting. `null` is a removal. */
  #noteRetyped(user, name, fields) {
    for (const field of fields ? Object.keys(fields) : ["title", "note"]) {
      user.retyped.push({ name, field, time: this.clock.now });
    }
  }

  #edit(kind, page) {
    const { pick } = this.dice;
    const { user, tracker } = page;
    const { db } = tracker;
    const time = this.clock.now;
    const row = pick(tracker.rows());
    const value = ` ${user.name}${++this.counts.edits} `;
    if (kind === "batch")
      return db.batch(() => ["update", "remove"].map((one) => this.#edit(one, page)));
    if (kind === "create" || !row) {
      const name = value.trim();
      return db.issues.create({ name, title: `${name} title`, note: `${name} note`, likes: 0 });
    }
    if (kind === "remove") {
      user.acts.push({ kind, name: row.name, time });
      return db.issues.remove(row.id);
    }
    // A form stays open on one row, and keeps the row as it was when it opened.
    const formRow = tracker.rows().find(({ id }) => id === page.form?.id);
    if (kind === "form" && !formRow) page.form = row;
    const base = kind === "form" ? page.form : undefined;
    const { id, name } = base ?? row;
    const field = pick(["title", "title", "note"]);
    user.typed.push({ name, field, value, time });
    db.issues.update(id, { [field]: value }, { base, delay: kind === "type" ? 400 : 0 });
  }

  #see(user, { title, note }) {
    for (const value of [title, note]) {
      if (!user.seenAt.has(value.trim())) user.seenAt.set(value.trim(), this.clock.now);
    }
  }

  /** No more than two requests in a row fail, so three retries are enough. */
  #conditionsOf({ page, method }) {
    const { pick } = this.dice;
    const mayFail = !this.isCalm && method !== "GET" && !page.hasJustFailed;
    const fault = mayFail ? pick(["lost", "unavailable", ...Array(6)]) : undefined;
    if (method !== "GET") page.hasJustFailed = !!fault;
    return { up: pick(DELAYS), down: pick(DELAYS), fault };
  }

  /** Each page gets its pushes in order, but late, and none while it is offline. */
  #push(message) {
    for (const page of this.pages) {
      if (!page.profile.isOnline || this.dice.chance(0.15)) continue;
      const due = this.clock.now + this.dice.pick(DELAYS);
      page.lastPushAt = Math.max(due, page.lastPushAt ?? 0);
      const copy = structuredClone(message);
      page.schedule(page.lastPushAt - this.clock.now, () => page.tracker.push(copy));
    }
  }

  async #reload(page) {
    await page.close();
    await this.clock.advance(20);
    await this.#open(page.user, page.user.tabs.indexOf(page));
  }

  #open(user, tab) {
    return this.clock.runNow(() => {
      const page = new Page(user.profile, this.runApp, this.fetch);
      page.user = user;
      page.tracker = page.app.start({ hasStorage: this.hasStorage, isPlain: this.server.isPlain });
      user.tabs[tab] = page;
    });
  }

  #paint() {
    for (const { user, tracker, faults, isClosed } of this.pages) {
      if (isClosed) continue;
      const { refused, conflicts } = tracker.db;
      const fallen = refused.flatMap((edit) => [edit, ...edit.dependants]);
      for (const fields of [
        ...fallen.map((edit) => edit.fields),
        ...conflicts.map(({ mine }) => mine),
      ]) {
        for (const value of Object.values(fields ?? {})) user.kept.add(value);
      }
      judge.judgeFrame(tracker);
      for (const { type, error } of faults.splice(0)) {
        assert.ok(["conflict", 404, 412, 422].includes(type) || !this.hasStorage, error);
        if (type !== "conflict") continue;
        this.counts.conflicts++;
        judge.judgeConflict(user, error.data, this.server);
      }
    }
  }
}

async function withSeed(seed, play) {
  try {
    return await play();
  } catch (error) {
    throw new Error(`Seed ${seed}: ${error.message}`, { cause: error });
  }
}

/** Throws if the session breaks a promise. Returns how many edits and conflicts it had. */
export function playUsers(runApp, seed, prepare) {
  return withSeed(seed, async () => {
    const session = new Session(runApp, seed);
    prepare?.(session);
    await session.start();
    await session.play(session.hasStorage ? [...STEPS, ...DISRUPTIONS] : STEPS);
    await session.rest();
    const { clock, server, users, pages } = session;
    assert.deepEqual(clock.errors, []);
    judge.judgeOverwrites(server);
    for (const user of users) judge.judgeNothingLost(user, server);
    for (const { tracker } of pages) judge.judgeRest(tracker, server);
    return session.counts;
  });
}

/**
 * One user edits, and then undoes every step. Throws unless the rows are as they began. Every third
 * seed has a plain server, which carries a repeated request out again.
 */
export function playAndUndoAll(runApp, seed, prepare) {
  return withSeed(seed, async () => {
    const session = new Session(runApp, seed, { isAlone: true, isPlain: seed % 3 === 0 });
    const { clock, server, dice } = session;
    prepare?.(session);
    // A refused undo leaves its edit in place, so this server refuses nothing.
    server.refuses = () => false;
    const content = () =>
      [...server.rows.values()].map(({ id, title, note }) => [id, title, note]).sort();
    const before = content();
    await session.start();
    await session.play([...EDITS, "undo", "redo"]);
    const { db } = session.pages[0].tracker;
    while (db.canUndo) {
      await clock.advance(dice.pick([1, 30, 2500]));
      session.onStep?.("undo", session.pages[0]);
      await clock.runNow(db.undo);
    }
    await session.rest();
    assert.deepEqual(clock.errors, []);
    assert.deepEqual(content(), before, "undoing every step has left other rows");
    return session.counts;
  });
}
