/** The second panel: two sessions of `marea/sync`, on one slow server that checks nothing. */
import { bind, create, html, utils } from "marea";
import { openTrip } from "./with-sync.js";

const READ_MS = 700;
const WRITE_MS = 100;
const PUSH_MS = 3000;
const TRIP = { id: 1, title: "Summer trip" };

const saved = create.store({
  model: { trip: TRIP },
  controller: create.controller(() => ({ save: utils.set("trip") })),
});

const pushListeners = [];

const server = {
  readFirst: true,
  onPush: (listener) => pushListeners.push(listener),
  async read() {
    await utils.sleep(READ_MS);
    return saved.model.trip;
  },
  async update({ fields }) {
    await utils.sleep(WRITE_MS);
    const trip = { ...saved.model.trip, ...fields };
    saved.dispatch(["save", trip]);
    for (const listener of pushListeners) setTimeout(listener, PUSH_MS, trip);
    return trip;
  },
};

const users = ["You", "Your colleague"].map((name) => ({ name, db: openTrip(server) }));
const titleOf = ({ db }) => db.trips.field(TRIP.id, "title");

/** Each user picks a title that the trip does not have yet. */
async function play() {
  const titles = ["Round the islands", "Up the coast", "Across the bay"].filter(
    (title) => title !== saved.model.trip.title,
  );
  await Promise.all(
    users.map(({ db }) => db.trips.rows(TRIP.id).data ?? db.trips.get(TRIP.id).load()),
  );
  titleOf(users[1]).set(titles[0]);
  await utils.sleep(500);
  titleOf(users[0]).set(titles[1]);
}

const conflictNotice = ({ mine, theirs, resolve }) => html`
  <div class="conflict" role="alert">
    <p>Someone else has just renamed this trip.</p>
    <button class="control" @click=${() => resolve("mine")}>Keep “${mine.title}”</button>
    <button class="control" @click=${() => resolve("theirs")}>Keep “${theirs.title}”</button>
  </div>
`;

function statusOf({ conflicts, waiting }) {
  if (conflicts.length) return "conflict";
  return waiting.length ? "saving" : "saved";
}

const userCard = ({ name, db }) => html`
  <div class="card" role="group" aria-label=${name}>
    <h3>${name}</h3>
    <input
      class="title"
      aria-label="The trip's title"
      ?disabled=${!db.trips.get(TRIP.id).data}
      ${bind(titleOf({ db }))}
    />
    <div class="task">
      <button class="control" ?disabled=${!db.canUndo} @click=${db.undo}>Undo</button>
      <button class="control" ?disabled=${!db.canRedo} @click=${db.redo}>Redo</button>
      <b data-status=${statusOf(db)}>${statusOf(db)}</b>
    </div>
    ${db.conflicts.map(conflictNotice)}
  </div>
`;

create.element("home-two-users", {
  model: {},
  shadow: false,
  view: () => html`
    <div class="buttons">
      <button class="control primary" @click=${play}>Rename on both sides</button>
    </div>
    <div class="cards">
      ${users.map(userCard)}
      <div class="card server">
        <h3>What the server holds</h3>
        <p class="title">${saved.model.trip.title}</p>
        <div class="task">No versions, no checks</div>
      </div>
    </div>
  `,
});
