import { html } from "lit";
import type { Box } from "../outbox/box.js";
import type { Table } from "../query/collection/table.js";
import { Verdict } from "../query/overlap/verdict.js";
import type { Ledger } from "../query/resource/ledger.js";
import { witnesses } from "../scope/witness.js";
import { facts } from "./actions.js";
import type { Session } from "./session.js";
import { preview } from "./text.js";

const SHOWN = 50;

const WHY: Record<string, string> = {
  [Verdict.SetAside]:
    "Its last answer was set aside: it overlapped a write, and may hold that or not.",
  [Verdict.Wait]: "Its first answer overlapped a write, and waits up to two seconds.",
  [Verdict.TakeInDoubt]:
    "Its first answer overlapped a write. Edits that could count twice are left out until it has loaded again.",
};

function known<T extends { kind: string }>(kind: T["kind"]): T[] {
  return [...witnesses().known]
    .map((reference) => reference.deref())
    .filter((thing) => thing?.kind === kind) as T[];
}

const entries = ({ verdicts }: Session) =>
  known<Ledger>("resource")
    .flatMap(({ slots, client }) =>
      [...slots].map(([hash, slot]) => ({ hash, slot, query: client.getQueryCache().get(hash) })),
    )
    .slice(-SHOWN)
    .map(({ hash, slot, query }) => {
      const { status = "pending", fetchStatus = "idle" } = query?.state ?? {};
      const state = `${status}, ${fetchStatus}; views: ${slot.watches.views.length}; edits: ${slot.edits.inFlight}`;
      return facts(hash, [state, WHY[verdicts.get(slot)!], preview(slot.data)].filter(Boolean));
    });

const collections = () =>
  known<Table>("collection").map(({ rows, unnamed, sites, active }, i) =>
    facts(`Collection ${i + 1}`, [
      `rows: ${rows.size}; with a temporary id: ${unnamed.size}; entries: ${sites.size}`,
      ...[...active].slice(0, SHOWN).map(({ key, line }) => {
        const fields = new Set([...line!.writes.values()].flatMap(({ fields }) => [...fields]));
        return `row ${key} is being written: ${fields.has("") ? "as a whole" : [...fields].join(", ")}`;
      }),
    ]),
  );

const outboxes = () =>
  known<Box>("outbox")
    .filter((box) => box.engine.addOns.has(box))
    .map(({ options, status, line, refusals }) =>
      facts(`Outbox "${options.key}": ${status}`, [
        `waiting: ${line.all.length}`,
        ...line.all.slice(0, SHOWN).map(({ record }) => preview(record.action)),
        ...refusals.list
          .slice(0, SHOWN)
          .map(({ action, message }) => `refused: ${preview(action)}, ${message}`),
      ]),
    );

export const dataTab = (session: Session) => html`
  <div class="pane" tabindex="0">
    <h3>Entries</h3>
    <dl>${entries(session)}</dl>
  </div>
  <div class="pane detail" tabindex="0">
    <h3>Collections and outboxes</h3>
    <dl>
      ${collections()} ${facts("Set aside while they were being written", session.fields)}
      ${outboxes()}
    </dl>
  </div>
`;
