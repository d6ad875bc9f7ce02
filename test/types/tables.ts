import { django } from "marea/backends";
import { bind } from "marea/forms";
import { collection } from "marea/query";
import { syncStatus } from "marea/shoelace";
import { mergeKeys, mergeSets, mergeText, rest, sync } from "marea/sync";

type Line = { id: number; invoice: number; text: string };
type Invoice = {
  id: number;
  title: string;
  tags: number[];
  extras: { colour?: string };
  lines: Line[];
  total: string;
};

export const lines = { rows: collection<Line>(), server: rest("/lines/", django), idType: Number };
export const invoices = {
  rows: collection<Invoice>(),
  server: rest("/invoices/", django),
  idType: Number,
};

export const billing = sync({
  invoices: {
    ...invoices,
    embeds: { lines: { table: "lines", order: "-text" } },
    readOnly: ["total"],
    defaults: () => ({ tags: [], extras: {} }),
    merge: { tags: mergeSets, title: mergeText, extras: mergeKeys },
    commands: {
      send: () => ({}),
      remind: (_, { days }: { days: number }) => ({ title: `${days}` }),
    },
  },
  lines: { ...lines, refs: { invoice: { table: "invoices", cascade: true } } },
});

const { id } = billing.invoices.create({ title: "Mooring" });
billing.invoices.run(id, "send");
billing.invoices.run(id, "remind", { days: 7 });
const { data, count } = billing.invoices.list({
  where: { tags: 1 },
  order: ["title", "-id"],
  page: 1,
});
export const shown: [string | undefined, number | undefined] = [data?.[0].lines[0].text, count];
export const parts = [bind(billing.invoices.field(id, "title")), syncStatus(billing)];
export const names = billing.waiting.map((edit) => edit.kind === "command" && edit.name);
