/** The tracker in virtual time, for a test that says itself what happens when. */
import { Page, Profile } from "../support/world/browser.js";
import { Clock } from "../support/world/clock.js";
import { dice } from "../support/world/dice.js";
import { network } from "../support/world/network.js";
import { Server } from "./server.js";

export class Scene {
  clock = new Clock();
  profile = new Profile(this.clock, dice(1).random);
  server = new Server({ push: (message) => this.#push(message), refuses: () => false });
  /** How long the requests of each method take from now on, such as `{ POST: { down: 3000 } }`. */
  delays = {};
  #editCount = 0;

  /** `options` are those of the tracker's `start`, and `hasPushes`. */
  constructor(runApp, options = {}) {
    this.runApp = runApp;
    this.options = options;
    const conditionsOf = ({ method }) => ({ up: 5, down: 5, ...this.delays[method] });
    this.fetch = network(this.clock, conditionsOf, this.server.serve);
    this.clock.onPaint = () => this.#paint();
  }

  wait(duration) {
    return this.clock.advance(duration);
  }

  /** Opens a tab, and gives it some time to load. Its `frames` are the rows of each paint. */
  async open(loadTime = 1000) {
    let page;
    await this.clock.runNow(() => {
      page = new Page(this.profile, this.runApp, this.fetch);
      page.frames = [];
      page.tracker = page.app.start(this.options);
    });
    await this.wait(loadTime);
    return page;
  }

  /** Edits are numbered from 1, as `server.saved` lists them. */
  async edit(page, action, payload) {
    this.#editCount++;
    const edit = this.#editCount;
    await this.clock.runNow(() => page.tracker.dispatch([action, { edit, ...payload }]));
  }

  refetch(page) {
    return this.clock.runNow(page.tracker.refetch);
  }

  #push(message) {
    if (!this.options.hasPushes) return;
    for (const page of this.profile.pages) {
      const copy = structuredClone(message);
      page.schedule(1, () => page.tracker.push(copy));
    }
  }

  #paint() {
    for (const page of this.profile.pages) {
      const lists = !page.isFrozen && page.tracker?.lists();
      if (lists?.open && lists.closed) page.frames.push([...lists.open, ...lists.closed]);
    }
  }
}

/** What `describe` says of the rows with a name in each of a page's frames, without repeats. */
export function historyOf(page, name, describe) {
  const history = page.frames.map((rows) => describe(rows.filter((row) => row.name === name)));
  return history.filter((value, index) => index === 0 || value !== history[index - 1]);
}
