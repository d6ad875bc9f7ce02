/**
 * Random creations, chains, edits, deletions, refusals, aborts and orders of answers, checked after
 * every step against an oracle that knew the real ids from the start. It needs no DOM.
 */
import { create, identify, isTempId, tempId } from "marea";

/** Each takes a draft or a plain model. */
const EDITS = {
  add: (model, { id, target, n }) => model.rows.push({ id, parent: target, n }),
  bump: (model, { target }) => model.rows.forEach((row) => row.id === target && row.n++),
  remove: (model, { target }) => (model.rows = model.rows.filter(({ id }) => id !== target)),
  note: (model, { target, n }) => (model.notes[target] = n),
  open: (model, { target }) => (model.open = target),
  visit: (model, { target }) => model.visits.push(target),
};

const initial = (first) => ({
  rows: [{ id: first, parent: null, n: 0 }],
  notes: {},
  visits: [],
  open: first,
});

function makeStore(type, requests, made) {
  const controller = create.controller((self) => {
    const { io, produce } = self.actions;
    const send = (n, body) =>
      io(() => new Promise((resolve, reject) => requests.push({ n, body, resolve, reject })));
    const write = (kind) =>
      function* (payload) {
        yield produce((draft) => EDITS[kind](draft, payload));
        yield* send(payload.n, payload.target);
      };
    return {
      *add({ n, target }, task) {
        const id = tempId(task, type);
        made[n] ??= id;
        yield produce((draft) => EDITS.add(draft, { id, target, n }));
        yield identify(id, yield* send(n, target));
      },
      bump: write("bump"),
      remove: write("remove"),
      note: write("note"),
      open: (payload) => produce((draft) => EDITS.open(draft, payload)),
      *visit({ n }) {
        const target = self.model.open;
        yield produce((draft) => EDITS.visit(draft, { target }));
        yield* send(n, target);
      },
    };
  });
  return create.store({ model: initial(type(1)), controller, isolated: true });
}

class Oracle {
  actions = [];
  constructor(type) {
    this.type = type;
  }

  get model() {
    const model = initial(this.type(1));
    for (const action of this.actions)
      if (action.state !== "gone") EDITS[action.kind](model, action);
    return model;
  }

  creationOf = (id) => this.actions.find((action) => action.id === id);

  dispatch(kind, target) {
    const n = this.actions.length;
    const state = kind === "open" ? "done" : "flying";
    this.actions.push({
      kind,
      n,
      target,
      state,
      id: kind === "add" ? this.type(100 + n) : undefined,
    });
    this.advance();
  }

  end(n, state) {
    if (this.actions[n].state === "flying") this.actions[n].state = state;
    this.advance(true);
  }

  advance(hasEnded) {
    for (const action of this.actions.filter(({ state }) => state === "flying")) {
      const { state = "done" } = this.creationOf(action.target) ?? {};
      if (state === "gone") Object.assign(action, { state, hasFallen: hasEnded });
      if (state === "done") action.isSent = true;
    }
  }
}

const sorted = (model) => ({
  ...model,
  errors: undefined,
  notes: Object.entries(model.notes).sort(),
});

function assertSame(got, expected, what) {
  const [a, b] = [got, expected].map((value) => JSON.stringify(value));
  if (a !== b) throw new Error(`${what} is ${a}, and not ${b}.`);
}

async function run(type, steps) {
  const [requests, made, stops] = [[], [], []];
  const store = makeStore(type, requests, made);
  const oracle = new Oracle(type);
  const orphans = [];
  store.observe(
    ({ type, action, outcome }) =>
      type === "end" && outcome.reason === "orphaned" && orphans.push(action[1].n),
  );
  try {
    for (const { kind, pick, isHeld } of steps) {
      const one = (list) => list[pick % list.length];
      const n = oracle.actions.length;
      if (kind in EDITS) {
        const { rows, open } = oracle.model;
        const target = kind === "visit" ? open : (one(rows)?.id ?? type(1));
        const creation = oracle.creationOf(target);
        // A closure may still hold the temporary id after the server has named it.
        const given = creation && (isHeld || creation.state !== "done") ? made[creation.n] : target;
        const { signal } = (stops[n] = new AbortController());
        store.dispatch([kind, kind === "visit" ? { n } : { n, target: given }], { signal });
        oracle.dispatch(kind, target);
      } else if (kind === "abort" && n) {
        stops[pick % n].abort();
        oracle.end(pick % n, "gone");
      } else {
        const request = one(requests.filter(({ n }) => oracle.actions[n].state === "flying"));
        if (kind === "answer") request?.resolve(type(100 + request.n));
        else request?.reject(new Error("Refused."));
        if (request) oracle.end(request.n, kind === "answer" ? "done" : "gone");
      }
      for (let turn = 0; turn < 25; turn++) await null;

      // Only an id that the server has yet to name is read as the one that it will be.
      let text = JSON.stringify(store.model);
      made.forEach((id, n) => {
        const isOpen = oracle.actions[n].state !== "done";
        assertSame(isTempId(id), isOpen, `isTempId of ${n}`);
        if (isOpen) text = text.replaceAll(id, 100 + n);
      });
      assertSame(sorted(JSON.parse(text)), sorted(oracle.model), "The model");
      assertSame(
        requests.map(({ n, body }) => [n, body]).sort(([a], [b]) => a - b),
        oracle.actions.filter(({ isSent }) => isSent).map(({ n, target }) => [n, target]),
        "What was sent",
      );
      assertSame(
        orphans.toSorted((a, b) => a - b),
        oracle.actions.filter(({ hasFallen }) => hasFallen).map(({ n }) => n),
        "What fell",
      );
    }
  } finally {
    store.dispose();
  }
}

export function idSchedules(fc) {
  const kinds = [
    ...Object.keys(EDITS),
    "add",
    "add",
    "answer",
    "answer",
    "answer",
    "refuse",
    "abort",
  ];
  const step = fc.record({
    kind: fc.constantFrom(...kinds),
    pick: fc.nat(11),
    isHeld: fc.boolean(),
  });
  return fc.asyncProperty(
    fc.constantFrom(String, Number),
    fc.array(step, { minLength: 6, maxLength: 24 }),
    run,
  );
}
