/** These run in a page, and move all that an origin has stored. */

export async function readStorage() {
  const result = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const databases = {};
  for (const { name } of await indexedDB.databases()) {
    const database = await result(indexedDB.open(name));
    const [table] = database.objectStoreNames;
    databases[name] = await result(database.transaction(table).objectStore(table).getAll());
    database.close();
  }
  return { databases, localStorage: { ...localStorage } };
}

export async function writeStorage(fixture) {
  const TABLES = {
    "marea-outbox": ["actions", "uuid"],
    "marea-cache": ["entries", ["key", "hash"]],
  };
  Object.assign(localStorage, fixture.localStorage);
  for (const [name, [table, keyPath]] of Object.entries(TABLES)) {
    const request = indexedDB.open(name, 1);
    request.onupgradeneeded = () => {
      const store = request.result.createObjectStore(table, { keyPath });
      store.createIndex("key", "key");
      // The cache would drop an entry as old as the fixture.
      for (const record of fixture.databases[name] ?? [])
        store.put(record.updatedAt ? { ...record, updatedAt: Date.now() } : record);
    };
    await new Promise((resolve) => (request.onsuccess = resolve));
    request.result.close();
  }
}
