import { listen } from "../action/ambient.js";
import type { Flight, Middleware } from "../action/middleware.js";
import * as create from "../create.js";
import { type Sighting, witnesses } from "../scope/witness.js";
import { global } from "../use/global.js";
import { Recorder } from "./recorder.js";
import { Weather } from "./weather.js";

/** How often the panel is drawn, at most. */
const FRAME_MS = 100;
const FIELDS = 20;

export const TAG = "marea-inspector";
export const TABS = ["Actions", "Stores", "Data"] as const;

interface Choices {
  tab: (typeof TABS)[number];
  isOpen: boolean;
  filter: string;
  /** How many actions are listed. */
  rows: number;
  action: number;
  store: string;
  /** The branches of the model that are unfolded. */
  unfolded: string[];
}

type Panel = { Model: Choices & { now: number }; Actions: ["choose", Partial<Choices>] };

const controller = /* @__PURE__ */ create.controller<Panel>(({ actions }) => ({
  choose(choices) {
    const now = performance.now();
    return actions.produce((draft) => Object.assign(draft, choices, { now }));
  },
}));

/** All that one call of `inspect` has seen, and what the developer has chosen. */
export class Session {
  /** In a scope of its own, no policy of the page's can stop it. */
  readonly store = create.store<Panel>({
    model: {
      tab: "Actions",
      isOpen: true,
      filter: "",
      rows: 50,
      action: 0,
      store: "",
      unfolded: [],
      now: 0,
    },
    controller,
    isolated: true,
  });
  readonly choose = this.store.bound.choose;
  readonly recorder: Recorder = new Recorder(() => this.#redraw());
  readonly weather: Weather = new Weather(() => this.#redraw());
  /** For each entry, what became of its last answer; and the last fields that collections have set aside. */
  readonly verdicts = new WeakMap<object, string>();
  fields: string[] = [];
  readonly #stops: (() => void)[];
  #isDue = false;
  constructor() {
    const { start, effect } = this.recorder.middleware;
    const isOwn = ({ owner }: Flight): boolean => owner.inputs.model === this.store.model;
    const watching: Middleware = {
      name: "inspector",
      start: (flight, next) => (isOwn(flight) ? next() : start(flight, next)),
      effect,
    };
    // Some of what it shows changes with no action, such as an outbox's status.
    const pulse = setInterval(() => this.store.model.tab === "Actions" || this.#redraw(), 500);
    this.#stops = [
      global(watching, { name: "inspector", effect: this.weather.effect }),
      listen(witnesses().listeners, (sighting) => this.#note(sighting)),
      () => clearInterval(pulse),
    ];
  }

  /** What it holds goes on, and the network is back. */
  end(): void {
    for (const stop of this.#stops) stop();
    Object.assign(this.weather, { delay: 0, failure: 0, isOffline: false, holds: false });
    this.store.dispose();
  }

  #note(sighting: Sighting): void {
    if (sighting.type === "answer") this.verdicts.set(sighting.slot, sighting.verdict ?? "");
    else
      this.fields = [`${sighting.field} of row ${sighting.key}`, ...this.fields].slice(0, FIELDS);
    this.#redraw();
  }

  #redraw(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    setTimeout(async () => {
      this.#isDue = false;
      const { status } = await this.choose({});
      const isMoving = [...this.recorder.traces.values()].some(({ ended }) => !ended);
      if (isMoving && status === "done" && this.store.model.isOpen) this.#redraw();
    }, FRAME_MS);
  }
}
