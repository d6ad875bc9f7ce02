import { QueryClient } from "marea";
import { collection } from "marea/query";
import { sync } from "marea/sync";

export function openTrip(server) {
  // Both users are in this one page, so each needs a cache of their own.
  const cache = { client: new QueryClient() };
  const db = sync({ trips: { rows: collection(), server, idType: Number, cache } });
  server.onPush(db.trips.rows.receive);
  return db;
}
