import { type Middleware, type Outcome, Status, create, use } from "marea";

/** One action's times, in milliseconds. */
export interface Bar {
  id: number;
  name: string;
  subject: string;
  dispatched: number;
  sent?: number;
  ended?: number;
  status?: Outcome["status"];
}

type Flights = {
  Model: { bars: Bar[]; now: number };
  Actions: ["note", Bar] | ["tick"];
};

const SHOWN = 7;

/** The board's latest actions, for the timeline to draw. */
export const flights = create.store<Flights>({
  model: { bars: [], now: 0 },
  controller: create.controller<Flights>(
    ({ actions: { produce } }) => ({
      note: (bar) =>
        produce((draft) => {
          const bars = [...draft.bars.filter(({ id }) => id !== bar.id), bar];
          draft.bars = bars.sort((a, b) => a.id - b.id).slice(-SHOWN);
          draft.now = bar.ended ?? bar.sent ?? bar.dispatched;
        }),
      tick() {
        const now = performance.now();
        return produce((draft) => (draft.now = now));
      },
    }),
    {
      use: {
        tick: [
          use.poll(40, undefined, ({ model }) =>
            model.bars.some((bar) => !bar.status) ? Status.Play : Status.Pause,
          ),
        ],
      },
    },
  ),
});

const bars = new WeakMap<object, Bar>();

function note(flight: object, change: Partial<Bar>): void {
  const bar = { ...bars.get(flight), ...change } as Bar;
  bars.set(flight, bar);
  flights.dispatch(["note", bar]);
}

/** Middleware that records when an action is dispatched, when its request leaves, and its end. */
export const traced: Middleware = {
  name: "traced",
  start(flight, next) {
    const { title, text } = flight.payload as { title?: string; text?: string };
    const subject = title ?? text ?? "";
    note(flight, {
      id: flight.id,
      name: String(flight.name),
      subject,
      dispatched: performance.now(),
    });
    flight.on("end", () =>
      note(flight, { ended: performance.now(), status: flight.outcome!.status }),
    );
    next();
  },
  effect(flight, attempt, next) {
    note(flight, { sent: performance.now() });
    // If the outbox keeps it for another attempt, it waits again.
    return next(attempt).catch((error) => {
      if (error?.name === "NetworkError") note(flight, { sent: undefined });
      throw error;
    });
  },
};
