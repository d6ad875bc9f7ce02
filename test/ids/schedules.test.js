import { idSchedules } from "../support/id-schedules.js";
import "../support/index.js";
import { fc } from "../support/peers.bundle.js";

it("random schedules show and send what they would have with the real ids from the start", () =>
  fc.assert(idSchedules(fc), { seed: 20261224, numRuns: 300 }));
