import { State, create, css, each, html, nothing, utils } from "marea";
import { toasts } from "marea/shoelace";
import { api } from "../common/api.js";

type Row = { id: string; name: string; percent: number; cancel: () => void };

export type Module = { Model: { rows: Row[] }; Actions: ["upload", File] };

const PARTS = 8;

export const controller = create.controller<Module>(({ actions }) => ({
  *upload(file, { once, regulator }) {
    const id = once(utils.pk);
    const row = { id, name: file.name, percent: 0, cancel: regulator.abort.self };
    const progress = (percent: number) =>
      actions.produce((draft) => (draft.rows.find((row) => row.id === id)!.percent = percent));

    // Cancelling aborts the request, and takes this row back.
    yield actions.produce((draft) => draft.rows.push(actions.pending(row, State.Adding)));
    yield* actions.io(async ({ signal, show }) => {
      const size = Math.ceil(file.size / PARTS);
      for (let part = 1; part <= PARTS; part++) {
        await api("POST /uploads", signal, file.slice((part - 1) * size, part * size)).catch(
          (cause: Error) => {
            throw new Error(`Could not upload ${file.name}. ${cause.message}`, { cause });
          },
        );
        show(progress((100 * part) / PARTS));
      }
    });
    return progress(100);
  },
}));

const fileRow = (row: Row) => html`
  <li>
    <span>${row.name}</span>
    <sl-progress-bar value=${row.percent} label=${row.name}></sl-progress-bar>
    ${
      row.percent < 100
        ? html`<sl-button size="small" @click=${row.cancel}>Cancel</sl-button>`
        : nothing
    }
  </li>
`;

const view = create.view<Module>((self) => {
  const pick = ({ target }: { target: HTMLInputElement }): void => {
    for (const file of target.files!) self.actions.dispatch(["upload", file]);
    target.value = "";
  };
  return html`
    <label>Files <input type="file" multiple @change=${pick} /></label>
    <ul>
      ${each(self.model.rows, (row) => row.id, fileRow)}
    </ul>
    ${toasts(self, { retry: ["upload"] })}
  `;
});

/** Uploads files side by side, each with its progress and a way to cancel it. */
create.element<Module>("x-upload", {
  model: { rows: [] },
  controller,
  view,
  styles: css`
    ul {
      padding: 0;
    }
    li {
      display: grid;
      grid-template-columns: 7rem 1fr 4.5rem;
      gap: 0.5rem;
      align-items: center;
      min-height: 2.25rem;
      overflow-wrap: anywhere;
    }
  `,
});

export const markup = html`<x-upload></x-upload>`;
