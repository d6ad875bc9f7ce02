import { COLLECTION_LISTS } from "./collections.js";
import { makeRows } from "./data.js";
import * as Lit from "./lit.js";
import * as Marea from "./marea.js";
import { check, interleave, pause, time } from "./measure.js";
import * as Solid from "./solid.jsx";

const PEERS = { Marea, Lit, Solid };

/** The nine operations. `prepare` gives the change, and `holds` checks the rows before and after. */
export const OPERATIONS = {
  "create 1,000": {
    from: 0,
    prepare: (app) => () => app.create(1000),
    holds: (_, now) => now.length === 1000,
  },
  "create 10,000": {
    from: 0,
    heavy: true,
    prepare: (app) => () => app.create(10_000),
    holds: (_, now) => now.length === 10_000,
  },
  "replace 1,000": {
    prepare: (app) => () => app.create(1000),
    holds: (old, now) => now.length === 1000 && !old[999].isConnected,
  },
  "append 1,000": {
    prepare: (app) => () => app.append(1000),
    holds: (old, now) => now.length === 2000 && now[999] === old[999],
  },
  "update every 10th": {
    prepare: (app) => app.update,
    holds: (old) => old.filter((row) => row.textContent.includes("!!!")).length === 100,
  },
  select: {
    prepare(_, rows) {
      const link = rows[500].querySelector("a");
      return () => link.click();
    },
    holds: (old) => old.findIndex((row) => row.className === "danger") === 500,
  },
  swap: {
    prepare: (app) => app.swap,
    holds: (old, now) => now[1] === old[998] && now[998] === old[1],
  },
  remove: {
    prepare(_, rows) {
      const link = rows[500].querySelector(".remove");
      return () => link.click();
    },
    holds: (old, now) => now.length === 999 && now[500] === old[501],
  },
  clear: { prepare: (app) => () => app.create(0), holds: (_, now) => now.length === 0 },
};

/** One sample of an operation, on a table of its own. */
export async function tableSample(name, peerName) {
  const { from = 1000, prepare, holds } = OPERATIONS[name];
  const peer = PEERS[peerName];
  const box = document.body.appendChild(document.createElement("div"));
  const app = peer.table(box);
  app.create(from);
  await app.rendered?.();
  const old = [...box.querySelectorAll("tr")];
  const sample = await time(app, prepare(app, old));
  check(holds(old, [...box.querySelectorAll("tr")]), name);
  app.dispose?.();
  box.remove();
  await pause();
  return sample;
}

export function tableOperation(name, [rounds, warmUp] = OPERATIONS[name].heavy ? [9, 1] : [25, 8]) {
  const samplers = Object.keys(PEERS).map((peer) => [peer, () => tableSample(name, peer)]);
  return interleave(Object.fromEntries(samplers), rounds, warmUp);
}

/** One optimistic tick in the middle of 10,000 rows, until its pending state is in the DOM. */
export async function tick() {
  const sampler = async (peer) => {
    const box = document.body.appendChild(document.createElement("div"));
    let answer;
    const rows = makeRows(10_000).map((row) => ({ ...row, done: false }));
    const app = await peer.list(box, rows, () => new Promise((resolve) => (answer = resolve)));
    let index = 4980;
    return async () => {
      await app.rendered?.();
      const row = box.querySelectorAll("li")[index++];
      const sample = await time(app, () => row.click());
      check(row.matches(".done.pending:has(i)"), "the tick");
      answer();
      await pause();
      check(row.matches(".done:not(.pending, :has(i))"), "the tick's commit");
      return sample;
    };
  };
  const samplers = {};
  for (const [name, peer] of Object.entries({ ...PEERS, ...COLLECTION_LISTS }))
    samplers[name] = await sampler(peer);
  const result = await interleave(samplers, 31, 10);
  document.body.replaceChildren();
  return result;
}
