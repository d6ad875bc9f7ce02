import { html } from "lit";
import type { OutboxEngine } from "../outbox/engine.js";
import type { RowTable } from "../query/collection/row-table.js";
import { WHOLE_ROW } from "../query/collection/row.js";
import { Verdict } from "../query/overlap/verdict.js";
import type { ResourceStore } from "../query/resource/resource-store.js";
import type { Session as SyncSession } from "../sync/session.js";
import { facts } from "./actions.js";
import { known } from "./known.js";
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

/** An entry of a table goes by the call that gives it, such as `invoices.list({ page: 2 })`. */
function titleOf(hash: string, [prefix, table, call, argument]: readonly unknown[] = []): string {
  const isOfTable = prefix === "sync" && (call === "list" || call === "get");
  return isOfTable
    ? `${table}.${call}(${call === "get" ? argument : JSON.stringify(argument)})`
    : hash;
}

/** What a `db` keeps for the user to decide, with the type of each refusal, such as "unknown" or "blocked". */
const refusals = () =>
  known<SyncSession>("sync")
    .filter(({ state }) => state === "open")
    .flatMap(({ kept }) => kept.all.filter(({ state }) => state === "refused"))
    .slice(0, SHOWN)
    .map(({ edit: { table, kind, name, id }, root: { error } }) =>
      facts(`Refused: ${name ?? kind} of ${table.name} ${id}`, [
        `${String(error.type)}: ${error.message}`,
      ]),
    );

const entries = ({ verdicts }: Session) =>
  known<ResourceStore>("resource")
    .flatMap(({ bridges, client }) =>
      [...bridges].map(([hash, bridge]) => ({
        hash,
        bridge,
        query: client.getQueryCache().get(hash),
      })),
    )
    .slice(-SHOWN)
    .map(({ hash, bridge, query }) => {
      const { status = "pending", fetchStatus = "idle" } = query?.state ?? {};
      const state = `${status}, ${fetchStatus}; views: ${bridge.observers.views.length}; edits: ${bridge.writes.inFlightCount}`;
      return facts(
        titleOf(hash, query?.queryKey),
        [state, WHY[verdicts.get(bridge)!], preview(bridge.data)].filter(Boolean),
      );
    });

const collections = () =>
  known<RowTable>("collection").map(({ rows, tempRows, lists, edited }, i) =>
    facts(`Collection ${i + 1}`, [
      `rows: ${rows.size}; with a temporary id: ${tempRows.size}; entries: ${lists.size}`,
      ...[...edited].slice(0, SHOWN).map(({ key, edits }) => {
        const fields = new Set([...edits!.writes.values()].flatMap(({ fields }) => [...fields]));
        return `row ${key} is being written: ${fields.has(WHOLE_ROW) ? "as a whole" : [...fields].join(", ")}`;
      }),
    ]),
  );

const outboxes = () =>
  known<OutboxEngine>("outbox")
    .filter((box) => box.engine.addOns.has(box))
    .map(({ settings, status, queue, refusals }) =>
      facts(`Outbox "${settings.key}": ${status}`, [
        `waiting: ${queue.all.length}`,
        ...queue.all.slice(0, SHOWN).map(({ record }) => preview(record.action)),
        ...refusals.list
          .slice(0, SHOWN)
          .map(({ action, message }) => `refused: ${preview(action)}, ${message}`),
      ]),
    );

const conflicts = () =>
  known<SyncSession>("sync")
    .filter(({ state }) => state === "open")
    .flatMap(({ lists }) => lists.conflicts)
    .slice(0, SHOWN)
    .map(({ table, id, fields, mine, theirs }) =>
      facts(
        `Conflict in ${table} ${id}`,
        fields.map(
          (field) =>
            `${field}: mine ${mine ? preview(mine[field]) : "removed"}, theirs ${preview(theirs[field])}`,
        ),
      ),
    );

export const dataTab = (session: Session) => html`
  <div class="pane" tabindex="0">
    <h3>Entries</h3>
    <dl>${entries(session)}</dl>
  </div>
  <div class="pane detail" tabindex="0">
    <h3>Collections and outboxes</h3>
    <dl>
      ${conflicts()} ${refusals()} ${collections()}
      ${facts("Set aside while they were being written", session.fields)} ${outboxes()}
    </dl>
  </div>
`;
