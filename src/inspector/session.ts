import type { Flight, Middleware } from "../action/middleware.js";
import { listen } from "../action/notify.js";
import type { Run } from "../action/run.js";
import { type InspectionEvent, inspectionRegistry } from "../scope/inspection.js";
import { global } from "../use/global.js";
import { NetworkSimulator } from "./network-simulator.js";
import { Recorder } from "./recorder.js";
import * as create from "../create.js";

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
  /** The panel's store has its own scope, so that no policy of the page can stop it. */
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
  readonly network: NetworkSimulator = new NetworkSimulator(() => this.#redraw());
  /** For each entry, what became of its last answer; and the last fields that collections have set aside. */
  readonly verdicts = new WeakMap<object, string>();
  fields: string[] = [];
  readonly #stops: (() => void)[];
  #isDue = false;
  constructor() {
    const { start, effect } = this.recorder.middleware;
    const isOwn = ({ owner }: Flight): boolean => owner.inputs.model === this.store.model;
    const innermost = [effect, this.network.effect].map((hook) => ({
      name: "inspector",
      effect: hook,
    }));
    const watching: Middleware = {
      name: "inspector",
      start(flight, next) {
        if (isOwn(flight)) return next();
        const run = flight as Run;
        run.use = [...run.use, ...innermost];
        start(run, next);
      },
    };
    inspectionRegistry().simulate = this.network.request;
    // Some of what it shows changes with no action, such as an outbox's status.
    const pulse = setInterval(() => this.store.model.tab === "Actions" || this.#redraw(), 500);
    this.#stops = [
      global(watching),
      () => delete inspectionRegistry().simulate,
      listen(inspectionRegistry().listeners, (event) => this.#note(event)),
      () => clearInterval(pulse),
    ];
  }

  /** Lets the held effects go on, and brings the network back. */
  end(): void {
    for (const stop of this.#stops) stop();
    Object.assign(this.network, { delay: 0, failure: "", isOffline: false, holds: false });
    this.store.dispose();
  }

  #note(event: InspectionEvent): void {
    if (event.type === "response") this.verdicts.set(event.bridge, event.verdict);
    else this.fields = [`${event.field} of row ${event.key}`, ...this.fields].slice(0, FIELDS);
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
