/** The page of `panel.node.js`. */
import { create, html } from "marea";
import { inspect } from "marea/inspector";

inspect();

const controller = create.controller(({ actions: { io, produce, pending } }) => ({
  *tick(title) {
    yield produce(({ todos }) => (todos.find((todo) => todo.title === title).done = pending(true)));
    yield* io(async () => "saved");
  },
}));

create.element("x-todos", {
  model: { todos: ["Rope", "Chain", "Sail"].map((title) => ({ title, done: false })) },
  controller,
  view: ({ model, actions }) =>
    model.todos.map(
      ({ title, done }) =>
        html`<button @click=${() => actions.bound.tick(title)}>
          ${done ? "☑" : "☐"} ${title}
        </button>`,
    ),
});
