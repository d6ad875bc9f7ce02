import { html, nothing } from "lit";
import { each } from "../view/each.js";
import type { Trace } from "./recorder.js";
import type { Session } from "./session.js";

/** The time scale is a whole number of seconds. */
const SECOND_MS = 1000;

/**
 * A bar's times as custom properties. They are set through the CSS object model, which no content
 * security policy forbids.
 */
const times = ({ dispatched, sent, ended }: Trace): string =>
  `--from: ${dispatched}; --sent: ${sent ?? ended ?? "var(--now)"}; --to: ${ended ?? "var(--now)"}`;

const row = (trace: Trace, { choose }: Session, chosen: number) => html`
  <li>
    <button
      class="trace"
      data-status=${trace.status}
      aria-pressed=${trace.id === chosen}
      @click=${() => choose({ action: trace.id })}
    >
      <span class="what"><b>${trace.name}</b> ${trace.summary}</span>
      <span class="who">${trace.store}</span>
      <span class="track" .style=${times(trace)}><i class="wait"></i><i></i></span>
      <span class="status">${trace.status}</span>
    </button>
  </li>
`;

export const facts = (title: string, texts: readonly (string | undefined)[]) =>
  texts.some(Boolean)
    ? html`<dt>${title}</dt>
        ${texts.map((text) => html`<dd>${text}</dd>`)}`
    : nothing;

const columnHeads = (span: number) => html`
  <div class="heads" aria-hidden="true">
    <span>Action</span><span class="who">In</span>
    <span class="scale"><span>0</span><span>${span / SECOND_MS} s</span></span>
    <span>Status</span>
  </div>
`;

function detail(trace: Trace | undefined) {
  if (!trace)
    return html`<p class="hint">
      Choose an action to see its payload, its effects and what it changed.
    </p>`;
  const { name, store, status, payload, effects, changes, why, dispatched, ended } = trace;
  return html`
    <h3>
      ${name} in ${store}: ${status}${ended ? ` after ${Math.round(ended - dispatched)} ms` : ""}
    </h3>
    <dl>
      ${facts("Why", [why])} ${facts(why ? "Taken back" : "Changed", changes)}
      ${facts("Payload", [payload])} ${facts("Effects", effects)}
    </dl>
  `;
}

function heldEffects({ network, recorder }: Session) {
  const held = [...network.held].slice(0, 50);
  if (!held.length) return nothing;
  return html`
    <ul class="held" aria-label="Held effects">
      ${each(
        held,
        (one) => one,
        ({ action, letGo, fail }) => {
          const { name = `action ${action}`, summary = "" } = recorder.traces.get(action) ?? {};
          return html`<li>
            <span class="what"><b>${name}</b> ${summary}</span>
            <button @click=${letGo}>Let go</button>
            <button @click=${fail}>Fail</button>
          </li>`;
        },
      )}
    </ul>
  `;
}

export function actionsTab(session: Session) {
  const { recorder, choose } = session;
  const { filter, rows, action, now } = session.store.model;
  const wanted = filter.toLowerCase();
  const found = [...recorder.traces.values()].filter(
    ({ name, store, status }) =>
      !wanted || `${name} ${store} ${status}`.toLowerCase().includes(wanted),
  );
  const shown = found.slice(-rows).reverse();
  const start = shown.at(-1)?.dispatched ?? 0;
  const longest = Math.max(1, ...shown.map(({ ended = now }) => ended - start));
  const span = Math.ceil(longest / SECOND_MS) * SECOND_MS;

  return html`
    <div class="pane" tabindex="0">
      ${heldEffects(session)}
      <input
        type="search"
        aria-label="Filter"
        placeholder="Filter by name, store or status"
        .value=${filter}
        @input=${({ target }: Event) => choose({ filter: (target as HTMLInputElement).value })}
      />
      ${shown.length ? columnHeads(span) : html`<p class="hint">Actions show here as they are dispatched.</p>`}
      <ol
        aria-label="Actions, newest first"
        .style=${`--start: ${start}; --span: ${span}; --now: ${now}`}
      >
        ${each(shown, ({ id }) => id, row, session, action)}
      </ol>
      ${found.length > rows ? html`<button @click=${() => choose({ rows: rows + 200 })}>Show older (${found.length - rows})</button>` : nothing}
    </div>
    <div class="pane detail" tabindex="0">${detail(recorder.traces.get(action))}</div>
  `;
}
