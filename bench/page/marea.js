import { classMap } from "lit/directives/class-map.js";
import { create, each, html, nothing } from "marea";
import { makeRows } from "./data.js";

const byId = (row) => row.id;

const tableRow = ({ id, label }, selected, { select, remove }) =>
  // prettier-ignore
  html`<tr class=${id === selected ? "danger" : ""}><td>${id}</td><td><a @click=${() => select(id)}>${label}</a></td><td><a @click=${() => remove(id)}><span class="remove"></span></a></td><td></td></tr>`;

create.element("marea-table", {
  shadow: false,
  model: { rows: [], selected: null },
  controller: create.controller(({ actions: { produce } }) => ({
    create(count) {
      const rows = makeRows(count);
      return produce((draft) => (draft.rows = rows));
    },
    append(count) {
      const rows = makeRows(count);
      return produce((draft) => draft.rows.push(...rows));
    },
    update: () =>
      produce(({ rows }) => {
        for (let i = 0; i < rows.length; i += 10) rows[i].label += " !!!";
      }),
    select: (id) => produce((draft) => (draft.selected = id)),
    swap: () => produce(({ rows }) => ([rows[1], rows[998]] = [rows[998], rows[1]])),
    remove: (id) =>
      produce(({ rows }) =>
        rows.splice(
          rows.findIndex((row) => row.id === id),
          1,
        ),
      ),
  })),
  // prettier-ignore
  view: (self) => html`<table><tbody>${each(self.model.rows, byId, tableRow, self.model.selected, self.actions.bound)}</tbody></table>`,
});

export function table(box) {
  const element = box.appendChild(document.createElement("marea-table"));
  const send = (name) => (payload) => element.dispatch([name, payload]);
  return {
    create: send("create"),
    append: send("append"),
    update: send("update"),
    swap: send("swap"),
    rendered: () => element.updateComplete,
  };
}

function listRow(row, self) {
  const pending = self.validate(row).done.pending();
  // prettier-ignore
  return html`<li class=${classMap({ done: row.done, pending })} @click=${() => self.actions.dispatch(["toggle", row.id])}>${row.label}${pending ? html`<i>Saving</i>` : nothing}</li>`;
}

create.element("marea-list", {
  shadow: false,
  props: { rows: { type: Array }, save: { type: Object } },
  model: ({ rows }) => ({ rows }),
  controller: create.controller((self) => ({
    *toggle(id) {
      yield self.actions.produce((draft) => {
        const row = draft.rows.find(({ id: other }) => other === id);
        row.done = self.actions.pending(!row.done);
      });
      yield* self.actions.io(self.props.save);
    },
  })),
  view: (self) =>
    html`<ul>
      ${each(self.model.rows, byId, listRow, self)}
    </ul>`,
});

export function list(box, rows, save) {
  const element = box.appendChild(
    Object.assign(document.createElement("marea-list"), { rows, save }),
  );
  return { rendered: () => element.updateComplete };
}
