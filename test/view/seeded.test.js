import { expect } from "../support/index.js";
import { playManyViews } from "./seeded/schedule.js";

it("each kind of view shows the data after every step of a random schedule", async function () {
  this.timeout(60_000);
  expect(await playManyViews(30)).to.be.above(10_000);
});
