import { QueryClient, create } from "marea";
import { resource } from "marea/query";

export function withMarea(server, initialData) {
  const options = { queryKey: ["tasks"], queryFn: server.load, initialData };
  const list = resource(() => options, { client: new QueryClient() });
  list().subscribe(() => {});

  const controller = create.controller(({ actions: { io, pending } }) => ({
    *tick({ id, done }) {
      yield list().produce((tasks) => (tasks.find((task) => task.id === id).done = pending(done)));
      yield* io(() => server.save({ id, done }));
    },
  }));

  return {
    tasks: () => list().data,
    tick: create.store({ model: {}, controller }).bound.tick,
  };
}
