import { keyOf, watch } from "marea";
import { expect, gate, itInDevelopment, playground, tick, warnings } from "../support/index.js";
import { after, setUpShop } from "../sync/shop.js";

describe("watch", () => {
  it("gives the same result until something that it has read changes", async () => {
    const { store, now } = playground({ read: 1, unread: 1 });
    const { get, subscribe } = watch(() => ({ value: store.model.read }));
    const first = get();
    const heard = [];
    const stop = subscribe(() => heard.push(get().value));
    await now((draft) => draft.unread++);
    expect(get()).to.equal(first);
    await now((draft) => draft.read++);
    stop();
    await now((draft) => draft.read++);
    expect([heard, get().value]).to.eql([[2], 3]);
  });

  it("loads an entry only for a subscriber, and once if that subscribes again at once", async () => {
    const { db, server, rested } = await setUpShop({ shows: false });
    const { get, subscribe } = watch(() => db.customers.list().data?.length);
    get();
    await rested();
    expect(server.requests).to.eql([]);
    subscribe(() => {})();
    const stop = subscribe(() => {});
    await rested();
    stop();
    expect([get(), server.requests.length]).to.eql([1, 1]);
  });

  itInDevelopment("warns when it is given an entry, of which it has read nothing", async () => {
    const { db } = await setUpShop({ shows: false });
    watch(() => db.customers.list()).get();
    expect(warnings("unread")).to.have.length(1);
  });
});

describe("keyOf", () => {
  it("gives a new row one key, before and after its id is real", async () => {
    const { db, server } = await setUpShop();
    const held = gate();
    server.next.push(after(held));
    const { id, outcome } = db.customers.create({ name: "Harbour" });
    const key = keyOf(id);
    await tick();
    await held.open();
    await outcome;
    expect([keyOf(11), keyOf("11"), keyOf(1)]).to.eql([key, key, "1"]);
  });
});
