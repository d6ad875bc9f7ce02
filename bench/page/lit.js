import { LitElement, html, nothing } from "lit";
import { classMap } from "lit/directives/class-map.js";
import { repeat } from "lit/directives/repeat.js";
import { makeRows } from "./data.js";

const byId = (row) => row.id;

class Light extends LitElement {
  createRenderRoot() {
    return this;
  }
}

class Table extends Light {
  static properties = { rows: { state: true }, selected: { state: true } };

  constructor() {
    super();
    this.rows = [];
  }

  render() {
    const row = ({ id, label }) =>
      // prettier-ignore
      html`<tr class=${id === this.selected ? "danger" : ""}><td>${id}</td><td><a @click=${() => (this.selected = id)}>${label}</a></td><td><a @click=${() => (this.rows = this.rows.filter((row) => row.id !== id))}><span class="remove"></span></a></td><td></td></tr>`;
    // prettier-ignore
    return html`<table><tbody>${repeat(this.rows, byId, row)}</tbody></table>`;
  }
}
customElements.define("lit-table", Table);

export function table(box) {
  const element = box.appendChild(new Table());
  return {
    create: (count) => (element.rows = makeRows(count)),
    append: (count) => (element.rows = element.rows.concat(makeRows(count))),
    update: () =>
      (element.rows = element.rows.map((row, i) =>
        i % 10 ? row : { ...row, label: `${row.label} !!!` },
      )),
    swap: () => (element.rows = element.rows.with(1, element.rows[998]).with(998, element.rows[1])),
    rendered: () => element.updateComplete,
  };
}

class List extends Light {
  static properties = { rows: { state: true } };

  change(id, fields) {
    this.rows = this.rows.map((row) => (row.id === id ? { ...row, ...fields } : row));
  }

  async toggle({ id, done }) {
    this.change(id, { done: !done, pending: true });
    try {
      await this.save();
      this.change(id, { pending: false });
    } catch {
      this.change(id, { done, pending: false });
    }
  }

  render() {
    const item = (row) =>
      // prettier-ignore
      html`<li class=${classMap({ done: row.done, pending: row.pending })} @click=${() => this.toggle(row)}>${row.label}${row.pending ? html`<i>Saving</i>` : nothing}</li>`;
    return html`<ul>
      ${repeat(this.rows, byId, item)}
    </ul>`;
  }
}
customElements.define("lit-list", List);

export function list(box, rows, save) {
  const element = box.appendChild(Object.assign(new List(), { rows, save }));
  return { rendered: () => element.updateComplete };
}

class Rows extends Light {
  render() {
    const item = (row, pending = this.isPending(row)) =>
      // prettier-ignore
      html`<li class=${classMap({ done: row.done, pending })} @click=${() => this.toggle(row.id)}>${row.label}${pending ? html`<i>Saving</i>` : nothing}</li>`;
    // prettier-ignore
    return html`<ul>${repeat(this.read(), byId, (row) => item(row))}</ul>`;
  }
}
customElements.define("lit-rows", Rows);

/** The same list, for rows that something else keeps. */
export const litRows = (box, read, isPending, toggle) =>
  box.appendChild(Object.assign(new Rows(), { read, isPending, toggle }));
