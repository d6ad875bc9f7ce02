/** The list of `marea-app.js` with Lit and TanStack DB. Its waiting edits are stored, but not its rows. */
import { createCollection, createLiveQueryCollection } from "@tanstack/db";
import { startOfflineExecutor } from "@tanstack/offline-transactions";
import { QueryClient } from "@tanstack/query-core";
import { queryCollectionOptions } from "@tanstack/query-db-collection";
import { LitElement, html } from "lit";
import { repeat } from "lit/directives/repeat.js";

const notes = createCollection(
  queryCollectionOptions({
    queryClient: new QueryClient(),
    queryKey: ["notes"],
    queryFn: async ({ signal }) => (await fetch("/notes", { signal })).json(),
    getKey: (note) => note.id,
  }),
);

async function save({ transaction, idempotencyKey }) {
  const body = JSON.stringify(transaction.mutations.map(({ modified }) => modified));
  await fetch("/notes", { method: "POST", headers: { "idempotency-key": idempotencyKey }, body });
  await notes.utils.refetch();
}

export const executor = startOfflineExecutor({ collections: { notes }, mutationFns: { save } });

const list = createLiveQueryCollection((query) =>
  query.from({ note: notes }).orderBy(({ note }) => note.id),
);

export class Notes extends LitElement {
  firstUpdated() {
    list.subscribeChanges(() => this.requestUpdate());
  }

  render() {
    return repeat(
      list.toArray,
      (note) => note.id,
      (note) => html`<li>${note.text}</li>`,
    );
  }
}

customElements.define("x-notes", Notes);
