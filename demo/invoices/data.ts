/** The whole data layer. */
import { django } from "marea/backends";
import { collection } from "marea/query";
import { mergeSets, mergeText, offline, rest, sync } from "marea/sync";
import type { Customer, Invoice, Line, Tag } from "./rows.js";
import { userName } from "./user.js";

const api = (name: string) => ({ server: rest(`/api/${name}/`, django), idType: Number });

export const db = sync(
  {
    customers: { rows: collection<Customer>(), ...api("customers"), readOnly: ["updated_at"] },
    tags: { rows: collection<Tag>(), ...api("tags") },
    invoices: {
      rows: collection<Invoice>(),
      ...api("invoices"),
      refs: { customer: { table: "customers", cascade: true }, tags: "tags" },
      embeds: { lines: { table: "lines", order: "position" } },
      readOnly: ["customer_name", "total", "times_sent", "sent_at", "updated_at"],
      defaults: () => ({
        status: "draft" as const,
        notes: "",
        tags: [],
        due_date: null,
        attachment: null,
      }),
      merge: { tags: mergeSets, notes: mergeText },
      commands: { send: () => ({ status: "sent" as const }) },
    },
    lines: {
      rows: collection<Line>(),
      ...api("lines"),
      refs: { invoice: { table: "invoices", cascade: true } },
      readOnly: ["amount", "updated_at"],
    },
  },
  { storage: offline({ key: `billing:${userName}`, version: 1 }), parallel: 6 },
);
