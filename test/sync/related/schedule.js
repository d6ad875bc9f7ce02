/** Plays one random session: users with one or two tabs edit a few invoices and their lines, on a bad network. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Page, Profile, compileApp } from "../../support/world/browser.js";
import { Clock } from "../../support/world/clock.js";
import { dice } from "../../support/world/dice.js";
import { network } from "../../support/world/network.js";
import * as judge from "./judge.js";
import { Server, editIdOf } from "./server.js";
import { User } from "./user.js";

const EDITS = ["update", "update", "update", "type", "form", "tag", "tag", "editLine", "moveLine"];
const STEPS = [
  ...EDITS,
  "addLine",
  "addInvoice",
  "removeLine",
  "removeInvoice",
  "send",
  "undo",
  "redo",
  "resolve",
  "retry",
  "retry",
  "refetch",
];
const DISRUPTIONS = ["reload", "offline", "online", "online"];
const DELAYS = [5, 5, 40, 300, 1500];

const SETTINGS = [
  { kind: "versioned" },
  { kind: "stamped" },
  { kind: "plain" },
  { kind: "plain", readsFirst: true },
  { kind: "stampedUnchecked", readsFirst: true },
];

export const compileRelatedApp = (plugins) =>
  compileApp(fileURLToPath(new URL("app.js", import.meta.url)), plugins);

class Session {
  clock = new Clock();
  users = [];
  /** Each edit that a user has made, by the part of its uuid that all its requests share. */
  edits = new Map();
  conflictCount = 0;

  constructor(runApp, seed, log) {
    const { clock } = this;
    this.dice = dice(seed);
    const { chance, pick } = this.dice;
    Object.assign(this, { runApp, log }, SETTINGS[seed % SETTINGS.length]);
    this.hasStorage = chance(0.6);
    this.parallel = pick([1, 3]);
    const refuses = () => !this.isCalm && chance(0.1);
    this.server = new Server({ clock, kind: this.kind, refuses, push: (news) => this.#push(news) });
    this.fetch = network(
      clock,
      (request) => this.#conditionsOf(request),
      (request) => this.#serve(request),
    );
    clock.onPaint = () => this.#paint();
  }

  get pages() {
    return this.users.flatMap(({ tabs }) => tabs);
  }

  async play() {
    const { pick } = this.dice;
    this.log?.(this.kind, this.readsFirst, {
      hasStorage: this.hasStorage,
      parallel: this.parallel,
    });
    for (const name of pick(["A", "AB", "AB", "ABC"])) {
      const user = new User(name, new Profile(this.clock, this.dice.random), this);
      this.users.push(user);
      const tabCount = this.hasStorage ? pick([1, 2]) : 1;
      for (let tab = 0; tab < tabCount; tab++) await this.#open(user, tab);
    }
    await this.clock.advance(4000);

    for (let steps = pick([8, 16, 28]); steps > 0; steps--) {
      await this.clock.advance(pick([1, 30, 30, 200, 2500]));
      const page = pick(this.pages);
      const step = pick(this.hasStorage ? [...STEPS, ...DISRUPTIONS] : STEPS);
      this.log?.(page.label, step);
      if (step === "reload" || step === "offline") page.user.onCutOff();
      if (step === "reload") await this.#reload(page);
      else await this.clock.runNow(() => page.user.act(step, page));
    }

    for (const { profile } of this.users) profile.setOnline(true);
    await this.clock.advance(400_000);
    this.isCalm = true;
    // A single tab has to be right by itself. Others may have missed a push, and with no versions
    // the last push wins, even if the one after it was lost.
    if (this.pages.length === 1 && !this.hasStorage && this.kind !== "plain") return;
    for (const page of this.pages) await this.clock.runNow(page.tracker.refetch);
    await this.clock.advance(20_000);
  }

  /** No more than two writes in a row fail, so three retries are enough. */
  #conditionsOf(request) {
    const { page, method, headers } = request;
    const { pick } = this.dice;
    const mayFail = !this.isCalm && method !== "GET" && !page.hasJustFailed;
    request.fault = mayFail ? pick(["lost", "unavailable", ...Array(6)]) : undefined;
    request.leftAt = this.clock.now;
    request.down = pick(DELAYS);
    if (method !== "GET") {
      page.hasJustFailed = !!request.fault;
      const editId = editIdOf(headers.get("idempotency-key"));
      request.readAt = page.readAt.get(editId);
      page.user.onRequest(this.edits.get(editId), request);
    }
    // The manual names one gap: a write that the server carries out only after a new page has looked.
    return {
      up: method === "POST" && this.kind !== "versioned" ? 5 : pick(DELAYS),
      down: request.down,
      fault: request.fault,
    };
  }

  #serve(request) {
    const { page, method, path, headers, down, fault } = request;
    const [status, body] = structuredClone(this.server.serve(request));
    this.log?.(
      page.label,
      method,
      request.url,
      request.body ?? "",
      "→",
      status,
      fault ?? "",
      method === "GET" && !path[1] ? "" : JSON.stringify(body),
    );
    if (headers.has("x-read-for"))
      page.readAt.set(editIdOf(headers.get("x-read-for")), this.clock.now);
    if (method !== "GET") page.user.onAnswer(request, status);
    if (status < 300 && body && !fault) {
      page.schedule(
        down,
        () =>
          page.profile.isOnline && method === "GET" && path[1] && this.#hear(page, path[0], body),
      );
    }
    return [status, body];
  }

  #hear(page, table, row) {
    const name = `${table} ${row.id} ${row.updatedAt}`;
    if (!page.heardAt.has(name)) page.heardAt.set(name, this.clock.now);
  }

  /** Each page gets its pushes in order, but late, and none while it is offline. */
  #push(news) {
    for (const page of this.pages) {
      if (!page.profile.isOnline || this.dice.chance(0.3)) continue;
      page.lastPushAt = Math.max(this.clock.now + this.dice.pick(DELAYS), page.lastPushAt ?? 0);
      const copy = structuredClone(news);
      page.schedule(page.lastPushAt - this.clock.now, () => {
        this.log?.(page.label, "push", JSON.stringify(copy));
        this.#hear(page, copy.table, copy.row);
        page.tracker.push(copy);
      });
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
      Object.assign(page, { user, label: user.name + tab, readAt: new Map(), heardAt: new Map() });
      const { hasStorage, parallel, kind, readsFirst } = this;
      const onDispatch = (flight) => user.onDispatch(flight, page);
      page.tracker = page.app.start({ hasStorage, parallel, kind, readsFirst, onDispatch });
      user.tabs[tab] = page;
    });
  }

  #paint() {
    for (const { user, tracker, faults, isClosed, label } of this.pages) {
      if (isClosed) continue;
      judge.judgeFrame(tracker);
      user.noteKept(tracker.db);
      for (const { type, error, message } of faults.splice(0)) {
        this.log?.(label, "fault", type, message);
        const isExpected =
          ["conflict", "unknown", "blocked", 404, 412, 422].includes(type) ||
          /taken back/.test(message);
        assert.ok(
          isExpected || (!this.hasStorage && (type === 503 || /fetch/.test(message))),
          error,
        );
        if (type !== "conflict") continue;
        this.conflictCount++;
        assert.ok(this.#mayConflict(user, message), `${user.name} is in conflict with no one`);
      }
    }
  }

  /** The manual names two cases in which a user who is alone is asked. */
  #mayConflict(user, message) {
    const { users, server } = this;
    if (users.length > 1) return true;
    if (!server.checks && user.hasLostAnswer && server.writes.some(({ page }) => page)) return true;
    return /the lines/.test(message) && user.hasMovedLineIntoRefusedRemoval();
  }
}

/** Throws if the session breaks a promise. Returns how many edits and conflicts it had. `log` gets each event. */
export async function playRelated(runApp, seed, log) {
  try {
    const session = new Session(
      runApp,
      seed,
      log && ((...parts) => log(Math.round(session.clock.now % 1e6), ...parts)),
    );
    await session.play();
    assert.deepEqual(session.clock.errors, []);
    judge.judgeOverwrites(session);
    judge.judgeMerges(session);
    judge.judgeDoubles(session);
    judge.judgeOrder(session);
    judge.judgeParallel(session);
    judge.judgeNothingLost(session);
    for (const { tracker } of session.pages) judge.judgeRest(tracker, session.server);
    return { edits: session.edits.size, conflicts: session.conflictCount };
  } catch (error) {
    throw new Error(`Seed ${seed}: ${error.message}`, { cause: error });
  }
}
