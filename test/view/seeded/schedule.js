/** Mounts small views, changes the data at random, and compares each view's DOM with the data after every step. */
import { LitElement } from "lit";
import { StoreWatcher, create, html } from "marea";
import { dice } from "../../support/world/dice.js";
import { startApp } from "./app.js";

const STEP_COUNT = 30;
/** In one step an entry may load for a change and again for a write. A feed loads each of its pages. */
const MAX_LOADS_IN_A_STEP = 30;

const draw = (view) => {
  const result = view();
  return html`${result?.template ?? String(result)}`;
};

create.element("seeded-marea-view", {
  model: {},
  props: { view: { attribute: false } },
  view: ({ props }) => draw(props.view),
});

customElements.define(
  "seeded-lit-view",
  class extends StoreWatcher(LitElement) {
    render() {
      return draw(this.view);
    }
  },
);

function nextTask() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

function stepsOf({ server, resources, list, feed, rows, db, store, steps }, { pick, chance }) {
  const anyId = () => pick(list().data?.rows ?? [])?.id;
  const anyFields = () =>
    pick([{ title: pick("abc") }, { title: pick("abc"), cost: pick([1, 5]) }]);
  const withRow = (act, id = anyId()) => id && act(id);
  const savedId = () => pick([...server.rows.keys()]);
  const answer = () => server.writes.shift()?.(chance(0.2));
  return {
    update: () => withRow((id) => db.notes.update(id, anyFields())),
    updateFirst: () => rows(1).data && db.notes.update(1, anyFields()),
    create: () => store.bound.choose(db.notes.create({ title: pick("xyz"), cost: 2 }).id),
    remove: () => chance(0.3) && withRow(db.notes.remove),
    answer,
    answerAgain: answer,
    push: () => rows.receive(server.save(anyFields(), savedId() ?? 1)),
    saveUnseen: () => withRow((id) => server.save(anyFields(), id), savedId()),
    forget: () =>
      chance(0.3) && withRow((id) => (server.rows.delete(id), rows.forget(id)), savedId()),
    invalidate: () => pick(resources).invalidate(),
    failLoads: () => (server.failsLoads = chance(0.3)),
    more: () => feed().more(),
    undo: () => pick([db.undo, db.redo, steps.undo])(),
    retry: () => pick(db.refused)?.retry(),
    resolve: () => pick(db.conflicts)?.resolve(pick(["mine", "theirs"])),
    count: () => store.bound.count(),
    choose: () => withRow(store.bound.choose),
  };
}

function checkViews(box, after) {
  for (const element of box.children) {
    const result = element.view();
    const expected = result?.text ?? String(result);
    const shown = element.shadowRoot.textContent;
    if (shown === expected) continue;
    throw new Error(
      `A stale view: after ${after}, <${element.localName}> of ${element.title} shows "${shown}", and not "${expected}".`,
    );
  }
}

/** Throws if a view is stale, or if a step makes too many requests. Returns how many views it has compared. */
export async function playViews(seed) {
  const random = dice(seed);
  const app = startApp();
  const box = document.body.appendChild(document.createElement("div"));
  const mount = (title = random.pick(Object.keys(app.views))) => {
    const element = document.createElement(random.pick(["seeded-marea-view", "seeded-lit-view"]));
    box.append(Object.assign(element, { title, view: app.views[title] }));
  };
  const unmount = () => random.pick([...box.children].slice(1))?.remove();
  const steps = { ...stepsOf(app, random), mount, unmount };
  let comparisons = 0;
  try {
    mount("a list");
    for (const title of Object.keys(app.views)) if (random.chance(0.7)) mount(title);
    await nextTask();
    for (let count = 0; count < STEP_COUNT; count++) {
      const name = random.pick(Object.keys(steps));
      const loadsBefore = app.server.loadCount;
      steps[name]();
      await nextTask();
      await nextTask();
      const loads = app.server.loadCount - loadsBefore;
      if (loads > MAX_LOADS_IN_A_STEP)
        throw new Error(`A refetch loop: ${name} made ${loads} loads.`);
      checkViews(box, name);
      comparisons += box.children.length;
    }
  } catch (error) {
    throw new Error(`Seed ${seed}: ${error.message}`, { cause: error });
  } finally {
    box.remove();
    app.stop();
  }
  return comparisons;
}

export async function playManyViews(count) {
  let comparisons = 0;
  for (let seed = 1; seed <= count; seed++) comparisons += await playViews(seed);
  return comparisons;
}
