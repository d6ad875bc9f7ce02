import { html } from "marea";
import { expect, itInDevelopment, mount, playground, tick, warnings } from "../support/index.js";

const nextTask = () => new Promise((resolve) => setTimeout(resolve, 5));

describe("a beginner's mistake in a template gets a warning", () => {
  itInDevelopment("a listener with no arrow", async () => {
    await mount({
      handlers: () => ({ save() {} }),
      view: ({ actions }) => html`<button @click=${actions.dispatch(["save"])}></button>`,
    });
    expect(warnings("dispatch-in-view")[0]).to.match(/"save".*needs a function/);
  });

  itInDevelopment("a listener that changes a row in place", async () => {
    const element = await mount({
      model: { todos: [{ done: false }] },
      view: ({ model }) =>
        model.todos.map((todo) => html`<button @click=${() => (todo.done = true)}></button>`),
    });
    element.shadowRoot.querySelector("button").click();
    await nextTask();
    expect(warnings("changed-model")).to.have.length(1);
  });

  itInDevelopment("a listener that makes a mutation, which nothing applies", async () => {
    const { store } = playground({ count: 0 });
    store.produce((draft) => draft.count++);
    await tick();
    await nextTask();
    expect(warnings("unused")).to.have.length(1);
  });
});
