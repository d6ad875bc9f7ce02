/** Controllers whose results must not depend on how they were compiled. It prints those results. */
import { create, use, utils } from "marea";

const get = async (url) => url;
const sent = [];

const controller = create.controller(
  ({ actions: { io, produce, pending, commit } }) => {
    const load = (url) => io(() => get(url));
    const read = (path) => io(() => get(path));
    const keyed = (url) => io(() => get(url), { key: url });
    function* waterfall(first, second) {
      const user = yield first("user");
      return [user, user && (yield second("team")), yield first("news")];
    }
    return {
      helpers: () => waterfall(load, read),
      keyed: () => waterfall(keyed, keyed),
      *inline() {
        const user = yield io(() => get("user"));
        return [user, user && (yield io(() => get("team"))), yield io(() => get("news"))];
      },
      *mark() {
        yield produce((draft) => (draft.rows.find(({ id }) => id === 2).done = pending(true)));
        yield* io(() => utils.sleep(0));
      },
      async save(number) {
        sent.push(number);
        await utils.sleep(0);
      },
      async *stream() {
        try {
          for (const letter of "ab") yield commit((draft) => (draft.text += letter));
          yield* io(({ signal }) => utils.sleep(60_000, signal));
        } finally {
          yield commit((draft) => (draft.text += "."));
        }
      },
    };
  },
  { use: { save: [use.queue()] } },
);

async function main() {
  const store = create.store({ model: { rows: [{ id: 1 }, { id: 2 }], text: "" }, controller });
  const results = {};
  for (const name of ["helpers", "keyed", "inline"])
    results[name] = (await store.dispatch([name])).value;
  for (const action of [["mark"], ["save", 1], ["save", 2]]) store.dispatch(action);
  results.marks = store.model.rows.map((row) => store.validate(row).done.pending());
  results.sent = [...sent];
  const stop = new AbortController();
  store.dispatch(["stream"], { signal: stop.signal });
  await utils.sleep(0);
  stop.abort();
  await utils.sleep(0);
  console.log(JSON.stringify({ ...results, text: store.model.text }));
}

main();
