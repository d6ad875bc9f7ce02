import { styleMap } from "lit/directives/style-map.js";
import { create, css, each, html } from "marea";
import { type Bar, flights } from "./flights.js";

const WORDS = { done: "saved", failed: "taken back", aborted: "cancelled" };

function row(bar: Bar, from: number, now: number) {
  const end = bar.ended ?? now;
  const sent = bar.sent ?? end;
  const span = Math.max(now - from, 3000);
  const stretch = (start: number, stop: number) =>
    styleMap({
      left: `${((start - from) / span) * 100}%`,
      width: `${((stop - start) / span) * 100}%`,
    });
  const done = bar.status && WORDS[bar.status];
  return html`
    <li class=${bar.status ?? "flying"}>
      <span class="what"><b>${bar.name}</b> ${bar.subject}</span>
      <span class="track">
        <i class="queued" style=${stretch(bar.dispatched, sent)}></i>
        <i style=${stretch(sent, end)}></i>
      </span>
      <span class="status">${done ?? (bar.sent ? "in flight" : "queued")}</span>
    </li>
  `;
}

/** Draws the board's latest actions: waiting in the outbox, in flight, and how they ended. */
create.element<{ Model: object }>("action-timeline", {
  model: {},
  view: () => {
    const { bars, now } = flights.model;
    // What ended long ago would squeeze the rest into a sliver.
    const recent = bars.filter((bar) => (bar.ended ?? now) > now - 10_000);
    return html`<ol>
        ${each(recent, (bar) => bar.id, row, recent[0]?.dispatched ?? 0, now)}
      </ol>
      <p>
        Press “Fail the next change”, then move three cards quickly. Only the first goes back.
      </p>`;
  },
  styles: css`
    ol {
      display: grid;
      gap: 0.35rem;
      margin: 0;
      padding: 0;
      font-size: 0.8rem;
    }
    li {
      display: grid;
      grid-template-columns: minmax(5rem, 2fr) 3fr 4.6rem;
      gap: 0.75rem;
      align-items: center;
      --tone: var(--sl-color-primary-700);
    }
    .done {
      --tone: var(--sl-color-success-700);
    }
    .failed {
      --tone: var(--sl-color-danger-700);
    }
    .aborted {
      --tone: var(--muted);
    }
    .what {
      overflow: hidden;
      white-space: nowrap;
      text-overflow: ellipsis;
    }
    .track {
      position: relative;
      height: 0.65rem;
      border-radius: 1rem;
      background: var(--well);
      overflow: hidden;
    }
    i {
      position: absolute;
      inset-block: 0;
      border-radius: 1rem;
      background: var(--tone);
    }
    .queued {
      inset-block: 35%;
      opacity: 0.45;
    }
    .status {
      color: var(--tone);
    }
    p {
      margin: 0.9rem 0 0;
      font-size: 0.8rem;
      color: var(--muted);
    }
  `,
});
