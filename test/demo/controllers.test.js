import { IoError } from "marea";
import { harness } from "marea/testing";
import { controller as basket } from "../../demo/examples/basket.ts";
import { controller as profile } from "../../demo/examples/profile.ts";
import { controller as search } from "../../demo/examples/search.ts";
import { account, feed } from "../../demo/examples/feeds.ts";
import { controller as signUp } from "../../demo/examples/sign-up.ts";
import { controller as upload } from "../../demo/examples/upload.ts";
import { afterTest, expect, fakeClock } from "../support/index.js";

function start(controller, model) {
  const kit = harness({ controller, model });
  afterTest(kit.dispose);
  return kit;
}

describe("the demo's controllers", () => {
  it("profile loads behind a placeholder, and emits only a name that was saved", async () => {
    const kit = start(profile, { name: null });
    expect([kit.followUps, kit.validate.name.pending()]).to.eql([[["load"]], true]);
    await kit.next().resolve();
    kit.dispatch(["rename", " Ada "]);
    kit.dispatch(["rename", "admin"]);
    await kit.next().resolve({ name: "Ada" });
    await kit.next().reject(new Error("Reserved."));
    expect([kit.model.name, kit.events]).to.eql(["Ada", [["name-change", "Ada"]]]);
  });

  it("search sends one request for a burst of typing", async () => {
    const clock = fakeClock();
    const kit = start(search, { query: "", places: [] });
    for (const text of ["l", "li", "lis"]) kit.dispatch(["type", text]);
    await clock.advance(200);
    expect(kit.effects.map((effect) => effect.action)).to.eql([["search", "lis"]]);
    await kit.next().resolve(["Lisbon"]);
    expect(kit.model.places).to.eql(["Lisbon"]);
  });

  it("upload aborts the request of the row that is cancelled", async () => {
    const kit = start(upload, { rows: [] });
    for (const name of ["a", "b"]) kit.dispatch(["upload", new File([], name)]);
    const { signal } = kit.next();
    kit.model.rows[0].cancel();
    await kit.next().resolve();
    expect([signal.aborted, kit.model.rows.map((row) => [row.name, row.percent])]).to.eql([
      true,
      [["b", 100]],
    ]);
  });

  it("signing out clears the account and the feed", () => {
    const kits = [start(account, { signedIn: true }), start(feed, { live: true, time: "noon" })];
    for (const kit of kits) kit.dispatch(["distributed/sign-out"]);
    expect([kits[0].model.signedIn, kits[1].model.time]).to.eql([false, null]);
  });

  it("basket counts", () => {
    const kit = start(basket, { counts: new Map() });
    for (const product of ["rope", "rope"]) kit.dispatch(["add", product]);
    expect([...kit.model.counts]).to.eql([["rope", 2]]);
  });

  it("sign-up submits once, and keeps a field's error until that field is edited", async () => {
    const kit = start(signUp, { fields: { email: "a", news: false }, account: null });
    kit.dispatch(["send"]);
    kit.dispatch(["send"]);
    expect(kit.effects).to.have.length(1);
    await kit.next().reject(new IoError("email", "Taken."));
    const counts = [{ news: true }, { email: "b" }].map(
      (change) => (kit.dispatch(["edit", change]), kit.model.errors.length),
    );
    expect(counts).to.eql([1, 0]);
  });
});
