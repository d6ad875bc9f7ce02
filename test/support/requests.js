import { gate, makeStore } from "./index.js";

/** Handlers whose every effect is listed in `requests`, to be answered by hand. */
export function requesting(requests) {
  const request = (payload, signal) => {
    const answer = gate();
    requests.push({ ...answer, payload, signal });
    return answer.promise;
  };
  return ({ io, produce, pending }) => {
    const add = (entry) => produce((draft) => draft.log.push(pending(entry)));
    return {
      *go(payload) {
        yield add(payload);
        return yield* io(({ signal }) => request(payload, signal));
      },
      *other(payload) {
        yield* io(({ signal }) => request(payload, signal));
      },
      async *stream(payload, { signal }) {
        yield add(payload);
        yield add(await request(payload, signal));
      },
    };
  };
}

/** A store with this middleware on all of those handlers. `ends` lists how each dispatch ended. */
export function through(...middleware) {
  const requests = [];
  const ends = [];
  const store = makeStore({ log: [] }, requesting(requests), { all: middleware });
  const send = (payload, name = "go") => {
    const index = ends.push("in flight") - 1;
    store.dispatch([name, payload]).then(({ status, reason }) => (ends[index] = reason ?? status));
  };
  return { store, requests, ends, send, sent: () => requests.map((request) => request.payload) };
}
