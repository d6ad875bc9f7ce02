/** `marea/sync`, counts and totals, with no annotation but the rows' types. */
import { collection, resource } from "marea/query";
import { offline, rest, sync } from "marea/sync";

export type Note = { id: number; title: string; amount: number; createdAt: string };
export type Tag = { id: string; name: string };

declare function load<T>(): Promise<T>;

export const page = resource((number: number) => ({
  queryKey: ["notes", number],
  queryFn: () => load<{ rows: Note[]; meta: { total: number; next: string } }>(),
}));
export const sum = resource(() => ({
  queryKey: ["sum"],
  queryFn: () => load<{ amount: number }>(),
}));

export const notes = collection<Note>()
  .in(page, { path: "rows", size: (number) => number * 10, count: "meta.total" })
  .totals(sum, (data, note, sign) => (data.amount += sign * note.amount));
export const tags = collection<Tag>();

export const db = sync(
  {
    notes: {
      rows: notes,
      server: rest("/notes"),
      idType: Number,
      defaults: () => ({ createdAt: "now" }),
    },
    tags: {
      rows: tags,
      server: { create: async ({ fields }) => ({ id: "a", name: fields.name! }) },
    },
  },
  { storage: offline({ key: "user", version: 1 }) },
);

const id: number = db.notes.create({ title: "Rope", amount: 3 }).id;
db.notes.update(id, { amount: 4 }, { delay: 400, base: notes(id).data });
for (const conflict of db.conflicts)
  if (conflict.table === "notes") conflict.resolve({ amount: conflict.theirs.amount + 1 });
