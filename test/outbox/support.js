/** What the outbox's tests within one page share. */
import { openDB } from "idb";
import { create } from "marea";
import { outbox } from "marea/outbox";
import { afterTest, gate, tick } from "../support/index.js";

let keys = 0;
export const freshKey = () => `key ${Date.now()} ${++keys}`;

export async function until(test) {
  for (const start = performance.now(); !(await test()); await tick())
    if (performance.now() - start > 10_000) throw new Error(`It never came to: ${test}`);
}

export async function table(work) {
  const database = await openDB("marea-outbox");
  return work(database).finally(() => database.close());
}

export const records = (key) =>
  table((database) => database.getAllFromIndex("actions", "key", key));

const adding = ({ produce, pending, send }) => ({
  *add(row) {
    yield produce((draft) => draft.rows.push(pending(row)));
    yield* send(row);
  },
});

/** A store with an outbox for all its actions, as one tab has. `send` makes an effect that is answered by hand. */
export function tab({
  key = freshKey(),
  handlers = adding,
  model = { rows: [] },
  all,
  ...options
} = {}) {
  const requests = [];
  let actions;
  const controller = create.controller(
    (self) => {
      const send = (body) =>
        self.actions.io((task) => requests[requests.push({ ...gate(), body, task }) - 1].promise, {
          key: body,
        });
      const made = handlers({ ...self.actions, send }, self);
      actions = Object.keys(made);
      return made;
    },
    { all },
  );
  const store = create.store({ model, controller });
  const box = outbox(store, { key, version: 1, actions, ...options });
  afterTest(async () => (await box.clear().catch(() => {}), store.dispose()));
  return {
    ...{ key, store, box, requests, bound: store.bound },
    request: async (index) => (await until(() => requests[index]), requests[index]),
    sent: () => requests.map(({ body }) => body),
    stored: (count) => until(async () => (await records(key)).length === count),
  };
}

/** Has the browser say that there is no network, until the function that this gives is called. */
export function unplug() {
  Object.defineProperty(navigator, "onLine", { configurable: true, value: false });
  const plug = () => delete navigator.onLine && dispatchEvent(new Event("online"));
  afterTest(plug);
  dispatchEvent(new Event("offline"));
  return plug;
}
