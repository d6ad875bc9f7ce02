/** Stands in for the `idb` package, with just the calls that Marea makes, in virtual time. */

const LATENCY_MS = 2;

/** Returns an `openDB` for one page. `databases` has a `Map` of records for each name. */
export function databaseOpener(page, databases) {
  const later = (work) =>
    new Promise((resolve) => page.schedule(LATENCY_MS, () => resolve(work())));

  return (name) => {
    if (!databases.has(name)) databases.set(name, new Map());
    const records = databases.get(name);
    const keyOf = (record) => JSON.stringify(record.uuid ?? [record.key, record.hash]);
    const withKey = (key) => [...records.values()].filter((record) => record.key === key);

    /** A request acts at once, which keeps transactions in order. Only its answer takes time. */
    const answer = (result) => later(() => result);
    const store = {
      get: (key) => answer(structuredClone(records.get(JSON.stringify(key)))),
      getAll: ({ prefix }) => answer(structuredClone(withKey(prefix))),
      put(record) {
        if (!page.isClosed) records.set(keyOf(record), structuredClone(record));
        return answer();
      },
      delete(key) {
        const keys = key.prefix ? withKey(key.prefix).map(keyOf) : [JSON.stringify(key)];
        if (!page.isClosed) for (const one of keys) records.delete(one);
        return answer();
      },
      index: () => ({
        getAll: (key) => answer(structuredClone(withKey(key))),
        getAllKeys: (key) => answer(withKey(key).map(({ uuid }) => uuid)),
      }),
    };
    return answer({
      transaction: () => ({ store, done: answer(), commit() {} }),
      delete: (_, key) => store.delete(key),
      close() {},
    });
  };
}
