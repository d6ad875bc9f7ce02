/** A page on which a React list, a Vue list and a Marea element show one `db`. The manual's example has the rest. */
import { create, each, html, keyOf } from "marea";
import { useWatch } from "marea/react";
import { StrictMode, Suspense, createElement, startTransition, use, useState } from "react";
import { createRoot } from "react-dom/client";
import { createApp, h } from "vue";

export function start({ db, Todos, useMarea }) {
  const open = () => db.todos.list({ where: { done: false } });

  function Input({ id }) {
    const title = db.todos.field(id, "title");
    const value = useWatch(() => title.value);
    return createElement("input", { value, onChange: (event) => title.set(event.target.value) });
  }
  function Inputs() {
    const todos = useWatch(() => open().data ?? []);
    return todos.map(({ id }) => createElement(Input, { id, key: keyOf(id) }));
  }
  const never = new Promise(() => {});
  function Chosen({ id }) {
    const title = useWatch(() => db.todos.rows(id).data?.title);
    if (id === 2) use(never);
    return createElement("output", {}, title);
  }
  function App() {
    const [id, setId] = useState(1);
    globalThis.suspend = () => startTransition(() => setId(2));
    const chosen = createElement(Suspense, {}, createElement(Chosen, { id }));
    return createElement(
      StrictMode,
      {},
      createElement(Todos, { done: false }),
      createElement(Inputs),
      chosen,
    );
  }
  const react = createRoot(document.querySelector("#react"));
  react.render(createElement(App));

  const vue = createApp({
    setup() {
      const todos = useMarea(() => open().data ?? []);
      return () => todos.value.map(({ id, title }) => h("p", { key: keyOf(id) }, title));
    },
  });
  vue.mount("#vue");

  create.element("x-todos", {
    model: {},
    view: () =>
      each(
        open().data,
        ({ id }) => id,
        ({ title }) => html`<p>${title}</p>`,
      ),
  });
  function unmount() {
    react.unmount();
    vue.unmount();
    document.querySelector("x-todos").remove();
  }
  Object.assign(globalThis, { db, unmount });
}
