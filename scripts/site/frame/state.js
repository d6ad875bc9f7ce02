/**
 * What outlasts a run: the inspector's controls. For an example that stores its data, also that
 * storage and the pretend server's rows, as both would in real use.
 */
import { tables } from "./server.js";

const CONTROLS = ["delay", "failsLoads", "isOffline", "holds"];
const CHECK_MS = 200;

const resultOf = (request) =>
  new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));

/** Each of Marea's databases has one object store, with an index by `key`. */
async function readDatabase({ name, version }) {
  const database = await resultOf(indexedDB.open(name));
  const store = database
    .transaction(database.objectStoreNames[0])
    .objectStore(database.objectStoreNames[0]);
  const records = await resultOf(store.getAll());
  database.close();
  return { name, version, records, storeName: store.name, keyPath: store.keyPath };
}

async function restoreDatabase({ name, version, records, storeName, keyPath }) {
  const opening = indexedDB.open(name, version);
  opening.onupgradeneeded = () => {
    const store = opening.result.createObjectStore(storeName, { keyPath });
    store.createIndex("key", "key");
    for (const record of records) store.put(record);
  };
  (await resultOf(opening)).close();
}

async function readState({ network }) {
  const controls = Object.fromEntries(CONTROLS.map((name) => [name, network[name]]));
  const own = (await indexedDB.databases()).filter(({ name }) => name.startsWith("marea-"));
  const databases = await Promise.all(own.map(readDatabase));
  return JSON.stringify({
    controls,
    databases,
    ...(databases.length && { tables, items: { ...localStorage } }),
  });
}

export async function restoreState(session, text) {
  if (!text) return;
  const state = JSON.parse(text);
  Object.assign(session.network, state.controls);
  Object.assign(tables, state.tables);
  Object.assign(localStorage, state.items);
  await Promise.all(state.databases.map(restoreDatabase));
  document.querySelector("marea-inspector").requestUpdate();
}

export async function watchState(session, onChange) {
  for (let last = await readState(session); ;) {
    await new Promise((resolve) => setTimeout(resolve, CHECK_MS));
    const state = await readState(session);
    if (state !== last) onChange(state);
    last = state;
  }
}
