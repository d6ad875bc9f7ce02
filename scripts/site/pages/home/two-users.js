/** The second panel: two sessions of `marea/sync`, on one slow server that checks versions. */
import { IoError, bind, create, html, utils } from "marea";
import { openTrip } from "./with-sync.js";

const REQUEST_MS = 700;
const PUSH_MS = 3000;
const TRIP = { id: 1, version: 1, title: "Summer trip" };

const saved = create.store({
  model: { trip: TRIP },
  controller: create.controller(() => ({ save: utils.set("trip") })),
});

const pushListeners = [];

const server = {
  onPush: (listener) => pushListeners.push(listener),
  async read() {
    await utils.sleep(REQUEST_MS);
    return saved.model.trip;
  },
  async update({ fields, version }) {
    await utils.sleep(REQUEST_MS);
    if (version !== saved.model.trip.version) throw new IoError(412);
    const trip = { ...saved.model.trip, ...fields, version: version + 1 };
    saved.dispatch(["save", trip]);
    for (const listener of pushListeners) setTimeout(listener, PUSH_MS, trip);
    return trip;
  },
};

const users = ["You", "Your colleague"].map((name) => ({ name, ...openTrip(server, TRIP) }));

/** Each user picks a title that the trip does not have yet. */
async function play() {
  const titles = ["Round the islands", "Up the coast", "Across the bay"].filter(
    (title) => title !== saved.model.trip.title,
  );
  users[1].rename(titles[0]);
  await utils.sleep(500);
  users[0].rename(titles[1]);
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

const userCard = ({ name, db, trip, rename }) => html`
  <div class="card" role="group" aria-label=${name}>
    <h3>${name}</h3>
    <input class="title" aria-label="The trip's title" ${bind(trip().data.title, rename)} />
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
        <div class="task">Version ${saved.model.trip.version}</div>
      </div>
    </div>
  `,
});
