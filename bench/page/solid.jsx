import { For, Show, batch, createSelector, createSignal } from "solid-js";
import { createStore } from "solid-js/store";
import { render } from "solid-js/web";
import { makeRows } from "./data.js";

function withSignals(count) {
  return makeRows(count).map(({ id, label: text }) => {
    const [label, setLabel] = createSignal(text);
    return { id, label, setLabel };
  });
}

export function table(box) {
  const [rows, setRows] = createSignal([]);
  const [selected, select] = createSignal();
  const remove = (id) => setRows(rows().filter((row) => row.id !== id));

  const dispose = render(() => {
    const isSelected = createSelector(selected);
    return (
      <table>
        <tbody>
          <For each={rows()}>
            {({ id, label }) => (
              <tr class={isSelected(id) ? "danger" : ""}>
                <td>{id}</td>
                <td>
                  <a onClick={[select, id]}>{label()}</a>
                </td>
                <td>
                  <a onClick={[remove, id]}>
                    <span class="remove" />
                  </a>
                </td>
                <td />
              </tr>
            )}
          </For>
        </tbody>
      </table>
    );
  }, box);

  return {
    create: (count) => setRows(withSignals(count)),
    append: (count) => setRows(rows().concat(withSignals(count))),
    update: () =>
      batch(() => rows().forEach((row, i) => i % 10 || row.setLabel((label) => `${label} !!!`))),
    swap: () => setRows((old) => old.with(1, old[998]).with(998, old[1])),
    dispose,
  };
}

export function list(box, initial, save) {
  const [rows, setRows] = createStore(initial);
  async function toggle(index) {
    const { done } = rows[index];
    setRows(index, { done: !done, pending: true });
    try {
      await save();
      setRows(index, { pending: false });
    } catch {
      setRows(index, { done, pending: false });
    }
  }
  const dispose = render(
    () => (
      <ul>
        <For each={rows}>
          {(row, index) => (
            <li
              classList={{ done: row.done, pending: row.pending }}
              onClick={() => toggle(index())}
            >
              {row.label}
              <Show when={row.pending}>
                <i>Saving</i>
              </Show>
            </li>
          )}
        </For>
      </ul>
    ),
    box,
  );
  return { dispose };
}
