import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import { actionsTab } from "./actions.js";
import { dataTab } from "./data.js";
import type { Failure } from "./network-simulator.js";
import { type Session, TABS } from "./session.js";
import { storesTab } from "./stores.js";

const VIEWS = { Actions: actionsTab, Stores: storesTab, Data: dataTab };
const DELAYS = { None: 0, "0.5 s": 500, "2 s": 2000, "5 s": 5000 };
const FAILURES: Record<string, Failure> = {
  Succeeds: "",
  "Is refused (422)": "422",
  "Is signed out (401)": "401",
  "Meets a 503": "503",
  "Loses its answer": "lost",
  "Conflicts (sync)": "conflict",
};

function controls({ network, choose }: Session) {
  const set = (change: object) => {
    Object.assign(network, change);
    return choose({});
  };
  const menu = (
    label: string,
    name: "delay" | "failure",
    options: Record<string, number | string>,
  ) => html`
    <label>
      ${label}
      <select
        name=${name}
        @change=${({ target }: Event) => set({ [name]: Object.values(options)[(target as HTMLSelectElement).selectedIndex] })}
      >
        ${Object.entries(options).map(
          ([text, value]) =>
            html`<option value=${value} .selected=${live(value === network[name])}>
              ${text}
            </option>`,
        )}
      </select>
    </label>
  `;
  const box = (label: string, name: "holds" | "isOffline" | "failsLoads") => html`
    <label>
      <input
        type="checkbox"
        name=${name}
        .checked=${network[name]}
        @change=${() => set({ [name]: !network[name] })}
      />
      ${label}
    </label>
  `;
  return html`
    <div class="controls" role="group" aria-label="Try">
      ${menu("Delay", "delay", DELAYS)} ${menu("Next change", "failure", FAILURES)}
      ${box("Loads fail", "failsLoads")} ${box("Offline: all effects fail", "isOffline")}
      ${box("Hold effects", "holds")}
    </div>
  `;
}

export function panel(session: Session) {
  // Spreading also reads `now`, which changes with each update, so that the panel renders again.
  const { tab, isOpen } = { ...session.store.model };
  const { choose } = session;
  return html`
    <section aria-label="Marea inspector" ?data-open=${isOpen}>
      <header>
        <h2>Marea</h2>
        ${isOpen ? TABS.map((name) => html`<button class="tab" aria-pressed=${name === tab} @click=${() => choose({ tab: name })}>${name}</button>`) : nothing}
        ${isOpen ? controls(session) : nothing}
        <button class="toggle" aria-expanded=${isOpen} @click=${() => choose({ isOpen: !isOpen })}>
          ${isOpen ? "Hide" : "Show"}
        </button>
      </header>
      ${isOpen ? html`<div class="body">${VIEWS[tab](session)}</div>` : nothing}
    </section>
  `;
}
