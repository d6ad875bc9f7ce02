/** Plays one random session of the tracker: edits in tabs that reload and freeze, on a bad network. */
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { Page, Profile, compileApp } from "../support/world/browser.js";
import { Clock } from "../support/world/clock.js";
import { dice } from "../support/world/dice.js";
import { network } from "../support/world/network.js";
import { judgeFigures, judgeFiguresAtRest, judgeFrame, judgeRest } from "./judge.js";
import { Server } from "./server.js";

const EDITS = ["add", "add", "rename", "rename", "move", "like", "remove"];
const EVENTS = ["reload", "freeze", "offline", "online", "online", "refetch", "colleague"];
const DELAYS = [5, 5, 40, 300, 1500];

export const compileTracker = (plugins) =>
  compileApp(fileURLToPath(new URL("app.js", import.meta.url)), plugins);

class Session {
  clock = new Clock();
  edits = [];
  frames = [];
  rowsOfColleague = 0;
  tabs = [];

  constructor(runApp, seed) {
    this.runApp = runApp;
    this.dice = dice(seed);
    const { chance, random } = this.dice;
    this.options = { hasVersions: chance(0.5), keepsRefused: chance(0.5), hasPushes: chance(0.6) };
    this.profile = new Profile(this.clock, random);
    this.server = new Server({
      push: (message) => this.#push(structuredClone(message)),
      refuses: (number) => this.edits[number - 1].fault === "refused",
    });
    this.fetch = network(this.clock, (request) => this.#conditionsOf(request), this.server.serve);
    this.clock.onPaint = () => this.#paint();
  }

  async play() {
    const { clock, profile } = this;
    const { pick } = this.dice;
    for (let tab = pick([0, 1]); tab >= 0; tab--) await this.#open(tab);
    await clock.advance(500);
    for (let steps = pick([8, 15, 30]); steps > 0; steps--) {
      await clock.advance(pick([1, 30, 30, 200, 2500]));
      const page = pick(this.tabs);
      if (page.isFrozen) continue;
      const kind = pick([...EDITS, ...EDITS, ...EVENTS]);
      this.onStep?.(kind, page);
      await this.#step(kind, page);
    }

    profile.setOnline(true);
    await clock.advance(120_000);
    const isInformed = !this.rowsOfColleague && !this.hasFrozen;
    if (isInformed) this.#judgeFiguresAtRest();
    // A page that has missed pushes, or has none, cannot know what the colleague did until it loads.
    for (const page of this.tabs) await clock.runNow(page.tracker.refetch);
    await clock.advance(10_000);
    this.#judgeFiguresAtRest();
  }

  #judgeFiguresAtRest() {
    for (const { tracker } of this.tabs) judgeFiguresAtRest(tracker.figures(), this.server);
  }

  async #step(kind, page) {
    const { clock, profile, server } = this;
    const { pick } = this.dice;
    if (EDITS.includes(kind)) await clock.runNow(() => this.#edit(kind, page));
    else if (kind === "offline" || kind === "online") profile.setOnline(kind === "online");
    else if (kind === "refetch") await clock.runNow(page.tracker.refetch);
    else if (kind === "colleague") {
      this.rowsOfColleague++;
      server.create({
        name: `theirs ${clock.now}`,
        title: 0,
        status: pick(["open", "closed"]),
        likes: 0,
      });
    } else if (kind === "freeze") {
      this.hasFrozen = true;
      await page.freeze(pick([300, 9000]));
    } else {
      await page.close();
      await clock.advance(20);
      await this.#open(this.tabs.indexOf(page));
    }
  }

  #edit(kind, page) {
    const { pick } = this.dice;
    const lists = page.tracker.lists();
    const row = lists && pick(Object.values(lists).flatMap((list) => list ?? []));
    if (!lists || (kind !== "add" && !row)) return;
    const edit = this.edits.length + 1;
    const name = kind === "add" ? `mine ${edit}.` : row.name;
    const fault = pick(["refused", "lost", "unavailable", ...Array(6)]);
    this.edits.push({ number: edit, kind, name, page, time: this.clock.now, fault });
    const change = (fields) => ["change", { edit, id: row.id, fields }];
    const actions = {
      add: () => ["add", { edit, name }],
      rename: () => change({ title: edit }),
      move: () => change({ status: row.status === "open" ? "closed" : "open" }),
    };
    void page.tracker.dispatch(actions[kind]?.() ?? [kind, { edit, id: row.id }]);
  }

  /** An edit's first request may be slow or fail. Its repeats go through. */
  #conditionsOf({ body }) {
    const { pick } = this.dice;
    const edit = body && this.edits[body.edit - 1];
    if (edit?.wasSent) return { up: 5, down: 5 };
    if (edit) edit.wasSent = true;
    return { up: pick(DELAYS), down: pick(DELAYS), fault: edit?.fault };
  }

  #push(message) {
    if (!this.options.hasPushes || !this.profile.isOnline) return;
    for (const page of this.tabs) page.schedule(1, () => page.tracker.push(message));
  }

  #open(tab) {
    return this.clock.runNow(() => {
      const page = new Page(this.profile, this.runApp, this.fetch);
      page.tracker = page.app.start(this.options);
      this.tabs[tab] = page;
    });
  }

  #paint() {
    for (const page of this.tabs) {
      // A hidden tab is not painted. One that wakes is still hidden while it takes its old messages.
      const lists = page && !page.document.hidden && page.tracker.lists();
      if (lists) judgeFigures(page.tracker.figures(), this.edits, this.rowsOfColleague);
      const isSame = lists?.open === page?.lists?.open && lists?.closed === page?.lists?.closed;
      if (!lists || isSame) continue;
      page.lists = lists;
      // A tab that was frozen is behind, and so is what it stores, until it has loaded again.
      this.frames.push({ time: this.clock.now, page, lists, mayLag: this.hasFrozen });
    }
  }
}

/** Throws if the session breaks a promise. Returns how many edits and frames it had. */
export async function playTracker(runApp, seed, prepare) {
  const session = new Session(runApp, seed);
  prepare?.(session);
  const { clock, frames, edits, server, tabs } = session;
  try {
    await session.play();
    assert.deepEqual(clock.errors, []);
    for (const frame of frames) {
      session.judgedTime = frame.time;
      judgeFrame(frame, edits, server);
    }
    judgeRest(
      tabs.map(({ tracker }) => ({ lists: tracker.lists(), isBusy: tracker.isBusy() })),
      edits,
      server,
    );
  } catch (error) {
    error.message = `Seed ${seed}: ${error.message}`;
    throw error;
  }
  return { edits: edits.length, frames: frames.length };
}
