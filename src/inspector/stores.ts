import { html, nothing } from "lit";
import type { Run } from "../action/run.js";
import { isBranch } from "../model/draft/immer.js";
import { type Marks, listMarks } from "../model/marks/marks.js";
import type { Timeline } from "../model/timeline.js";
import { type Path, child, keysOf } from "../model/tree.js";
import type { Session } from "./session.js";
import { pathText, preview } from "./text.js";

/** Of a long list, this many are shown, and as many of those that are marked. */
const SHOWN = 30;

function branch(session: Session, value: object, marks: Marks | undefined, path: Path): unknown {
  const { unfolded } = session.store.model;
  const all = keysOf(value);
  const marked =
    marks?.keys.filter((_, i) => listMarks(marks.below[i]!).length).slice(0, SHOWN) ?? [];
  const keys = [...new Set([...all.slice(0, SHOWN), ...marked])];

  const node = (key: unknown) => {
    const inner = child(value, key);
    const place = [...path, key];
    const name = pathText(place);
    const below = marked.includes(key) ? marks!.below[marks!.keys.indexOf(key)] : undefined;
    const isPending = !!below && listMarks({ ...below, keys: [], below: [] }).length > 0;
    const isOpen = isBranch(inner) && unfolded.includes(name) !== (!!below && !isPending);
    const toggle = () =>
      session.choose({
        unfolded: unfolded.includes(name)
          ? unfolded.filter((one) => one !== name)
          : [...unfolded, name],
      });
    const label = html`<b>${pathText([key])}</b> ${isOpen ? "" : preview(inner, 60)}`;
    return html`<li>
      ${isBranch(inner) ? html`<button class="fold" aria-expanded=${isOpen} @click=${toggle}>${label}</button>` : label}
      ${isPending ? html`<mark>pending</mark>` : nothing}
      ${isOpen ? branch(session, inner as object, below, place) : nothing}
    </li>`;
  };
  return html`<ul class="tree">
    ${keys.map(node)}
    ${all.length > keys.length ? html`<li class="hint">and ${all.length - keys.length} more</li>` : nothing}
  </ul>`;
}

function line({ line }: Timeline) {
  const turns = [];
  let count = 0;
  for (let turn = line.first; turn; turn = turn.next) {
    const run = turn.action as Run | undefined;
    if (!run) continue;
    count++;
    if (count <= SHOWN)
      turns.push(html`<li><b>${String(run.name)}</b> ${turn.live ? "in flight" : "done"}</li>`);
  }
  if (!count) return html`<p class="hint">Nothing is in line.</p>`;
  return html`<ol class="line">
      ${turns}
    </ol>
    ${count > SHOWN ? html`<p class="hint">and ${count - SHOWN} more</p>` : nothing}`;
}

export function storesTab(session: Session) {
  const { stores } = session.recorder;
  const names = [...stores.keys()].slice(-200);
  const chosen = stores.has(session.store.model.store) ? session.store.model.store : names[0];
  const { model, marks } = stores.get(chosen!)?.timeline.state ?? {};
  if (!model)
    return html`<p class="pane hint">
      A store or an element shows here once it has had an action.
    </p>`;
  // Build this now, so that no closure in the template keeps an element's store alive.
  const turns = line(stores.get(chosen!)!.timeline);
  return html`
    <div class="pane" tabindex="0">
      <select aria-label="Store" @change=${onChoice(session)}>
        ${names.map((name) => html`<option .selected=${name === chosen}>${name}</option>`)}
      </select>
      ${branch(session, model, marks, [])}
    </div>
    <div class="pane detail" tabindex="0">
      <h3>Its line, oldest first</h3>
      ${turns}
    </div>
  `;
}

function onChoice({ choose }: Session): (event: Event) => unknown {
  return ({ target }) => choose({ store: (target as HTMLSelectElement).value, unfolded: [] });
}
