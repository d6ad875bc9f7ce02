/** A form control and some bound fields, which `native.node.js` puts beside the browser's own. */
import "@awesome.me/webawesome/dist/components/rating/rating.js";
import "@shoelace-style/shoelace/dist/components/rating/rating.js";
import { Lifecycle, create, html, utils } from "marea";
import { bind } from "marea/forms";

create.element("x-text", {
  model: { text: "" },
  form: {
    value: ({ model }) => model.text,
    error: ({ model }) => (model.text ? null : "Fill this in."),
  },
  controller: create.controller(() => ({ type: utils.set("text") })),
  view: ({ model, actions }) => html`<input ${bind(model.text, actions.bound.type)} />`,
});

create.element("x-stars", {
  model: { stars: 0 },
  form: { value: ({ model }) => model.stars },
  controller: create.controller(({ actions }) => ({
    rate: utils.set("stars"),
    [Lifecycle.FormRestore]: (text) => actions.produce((draft) => (draft.stars = Number(text))),
  })),
  view: ({ model, actions }) =>
    html`<button @click=${() => actions.bound.rate(4)}>${model.stars}</button>`,
});

create.element("x-fields", {
  model: { name: "Ada", due: "2026-05-01", word: "", live: "", sl: 2, wa: 2, files: [] },
  controller: create.controller(({ actions }) => ({
    set: (change) => actions.produce((draft) => Object.assign(draft, change)),
  })),
  view({ model, actions }) {
    const to = (key, options) =>
      bind(model[key], (value) => actions.bound.set({ [key]: value }), options);
    return html`<form>
      <input id="name" ${to("name")} /><input id="native-name" value="Ada" />
      <input id="due" type="date" ${to("due")} /><input
        id="native-due"
        type="date"
        value="2026-05-01"
      />
      <input id="word" ${to("word")} /><input id="live" ${to("live", { composing: true })} />
      <sl-rating ${to("sl")}></sl-rating><wa-rating ${to("wa")}></wa-rating>
      <input id="files" type="file" multiple ${to("files")} />
      <button type="reset">Reset</button>
    </form>`;
  },
});
