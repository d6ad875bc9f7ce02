import { QueryClient } from "marea";
import { collection, resource } from "marea/query";
import { sync } from "marea/sync";

export function openTrip(server, initialData) {
  const options = { queryKey: ["trip"], queryFn: server.read, initialData };
  const trip = resource(() => options, { client: new QueryClient() });
  const trips = collection({ version: "version" }).in(trip);
  const db = sync({ trips: { rows: trips, server, idType: Number } });
  server.onPush(trips.receive);

  return { db, trip, rename: (title) => db.trips.update(1, { title }, { delay: 600 }) };
}
