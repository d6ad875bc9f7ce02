/** The page with the inspector open and without, on a model of 10,000 rows. */
import { create } from "marea";
import { inspect } from "marea/inspector";
import { makeRows } from "./data.js";
import { check, interleave } from "./measure.js";

const controller = create.controller(({ actions: { produce, pending, io } }) => ({
  *toggle(index) {
    yield produce(({ rows }) => (rows[index].done = pending(!rows[index].done)));
    yield* io(async () => {});
  },
}));
let store;

/** 10,000 actions, 100 in each frame. Gives the time between frames: the median, and the longest. */
async function act() {
  store ??= create.store({ model: { rows: makeRows(10_000) }, controller });
  const frames = [];
  for (let frame = 0; frame < 100; frame++) {
    const start = performance.now();
    for (let i = 0; i < 100; i++) await store.dispatch(["toggle", frame * 100 + i]);
    await new Promise(requestAnimationFrame);
    frames.push(performance.now() - start);
  }
  frames.sort((a, b) => a - b);
  return [frames[50], frames[99]];
}

const shown = () => document.querySelector("marea-inspector").shadowRoot;

export function inspector() {
  const opened = (tab, selector) => async () => {
    const remove = inspect();
    await new Promise(requestAnimationFrame);
    shown().querySelectorAll(".tab")[tab].click();
    const times = await act();
    check(shown().querySelector(selector), "the panel");
    remove();
    return times;
  };
  return interleave(
    { Closed: act, "On its actions": opened(0, ".trace"), "On the store": opened(1, ".tree") },
    3,
    1,
  );
}

export const actWithInspector = () => (inspect(), act());
