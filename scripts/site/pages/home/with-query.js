import { MutationObserver, QueryClient, QueryObserver } from "@tanstack/query-core";

export function withQuery(server, initialData) {
  const client = new QueryClient();
  const queryKey = ["tasks"];
  const query = new QueryObserver(client, { queryKey, queryFn: server.load, initialData });
  query.subscribe(() => {});

  const mutation = new MutationObserver(client, {
    mutationFn: server.save,
    async onMutate({ id, done }) {
      await client.cancelQueries({ queryKey });
      const snapshot = client.getQueryData(queryKey);
      client.setQueryData(queryKey, (tasks) => tasks.with(id, { ...tasks[id], done }));
      return { snapshot };
    },
    onError: (_error, _edit, { snapshot }) => client.setQueryData(queryKey, snapshot),
    onSettled: () => client.invalidateQueries({ queryKey }),
  });

  return {
    tasks: () => query.getCurrentResult().data,
    tick: (edit) => mutation.mutate(edit).catch(() => {}),
  };
}
