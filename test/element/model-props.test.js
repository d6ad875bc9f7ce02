import { live } from "lit/directives/live.js";
import { render } from "lit";
import { create, html } from "marea";
import { history } from "marea/history";
import { resource } from "marea/query";
import { React, Vue, createRoot, flushSync } from "../support/frameworks.bundle.js";
import {
  afterTest,
  define,
  drive,
  expect,
  freshTag,
  gate,
  generic,
  itInDevelopment,
  mount,
  place,
  text,
  tick,
  warnings,
} from "../support/index.js";

const field = (options, prop) =>
  define({
    model: { value: "start" },
    props: { value: { model: true, ...prop } },
    view: ({ model, props }) => html`${model.value} ${props.value}`,
    handlers: (actions) => ({
      ...generic(actions),
      type: (value) => (actions.emit("change"), actions.produce((draft) => (draft.value = value))),
    }),
    ...options,
  });
const inForm = (prop, attributes) => {
  const tag = field({ form: { value: ({ model }) => model.value } }, prop);
  const form = place(`<form><${tag} name="a" ${attributes}></${tag}></form>`);
  return [form, form.firstElementChild];
};

describe("a prop that is in the model", () => {
  it("starts from an early property, the attribute, its default or the model, in that order", async () => {
    const tag = freshTag();
    const early = Object.assign(place(`<${tag} value="attribute"></${tag}>`), { value: "early" });
    field({ tag });
    const withDefault = field({}, { default: "default" });
    const all = [
      early,
      place(`<${tag} value="attribute"></${tag}>`),
      document.createElement(withDefault),
      document.createElement(tag),
    ];
    expect(all.map(({ value }) => value)).to.eql(["early", "attribute", "default", "start"]);
    await tick();
    expect(text(early)).to.equal("early early");
  });

  it("goes back with a write that fails, unless the page has written since", async () => {
    const element = place(document.createElement(field({}, { reflect: true })));
    const state = () => [element.value, element.getAttribute("value")];
    const write = () => drive(element).slow((draft) => (draft.value = "own"));
    const first = write();
    expect(state()).to.eql(["own", "own"]);
    await first.fail();
    expect(state()).to.eql(["start", "start"]);
    const second = write();
    element.value = "page";
    await second.fail();
    expect([...state(), text(element)]).to.eql(["page", "page", "page page"]);
  });

  it("is a step of history when it is set", () => {
    let steps;
    const element = place(
      document.createElement(field({ handlers: (_, self) => ((steps = history(self.store)), {}) })),
    );
    element.value = "set";
    steps.undo();
    expect(element.value).to.equal("start");
  });

  it("is reset to what its attribute says, or if it reflects to what that first said", () => {
    const values = [false, true].map((reflect) => {
      const [form, element] = inForm({ reflect }, 'value="first"');
      element.setAttribute("value", "second");
      element.value = "typed";
      form.reset();
      return [element.value, new FormData(form).get("a")];
    });
    expect(values).to.eql([
      ["second", "second"],
      ["first", "first"],
    ]);
  });

  it("is restored from the state that it gave the browser", async () => {
    const [[, before], [, after]] = [inForm({}, ""), inForm({}, "")];
    let state;
    before.attachInternals().setFormValue = (_, given) => (state = given);
    before.value = "typed";
    await after.formStateRestoreCallback(state);
    expect(after.value).to.equal("typed");
  });

  const tag = field();
  const BINDINGS = {
    React(box) {
      const root = createRoot(box);
      afterTest(() => root.unmount());
      return (value, onchange) =>
        flushSync(() => root.render(React.createElement(tag, { value, onchange })));
    },
    Vue: (box) => (value, onChange) => Vue.render(Vue.h(tag, { value, onChange }), box),
    Lit(box) {
      field({ tag: "x-bound" });
      return (value, onChange) =>
        render(html`<x-bound .value=${live(value)} @change=${onChange}></x-bound>`, box);
    },
  };
  for (const [name, start] of Object.entries(BINDINGS)) {
    it(`is bound both ways in ${name}`, () => {
      const box = place("<div></div>");
      const draw = start(box);
      const show = (value) => draw(value, ({ target }) => show(target.value.toUpperCase()));
      show("given");
      const element = box.firstElementChild;
      const first = element.value;
      element.dispatch(["type", "typed"]);
      expect([first, element.value]).to.eql(["given", "TYPED"]);
    });
  }
});

describe("a cancelable event", () => {
  it("is sent at once, and once, though its handler is invoked again", async () => {
    const [answer, answers] = [gate(), []];
    const element = await mount({
      handlers: ({ emit, io }) => ({
        *ask() {
          answers.push(emit("ask", 1, { cancelable: true, bubbles: false }));
          yield io(answer.wait);
        },
      }),
    });
    const heard = [];
    element.addEventListener("ask", (event) => heard.push(event.bubbles) && event.preventDefault());
    element.dispatch(["ask"]);
    await answer.open();
    expect([heard, answers]).to.eql([[false], [false, false]]);
  });
});

describe("a form control", () => {
  it("has its value and validity as soon as a prop has changed, and stays in its form with an empty `form` prop", async () => {
    const tag = define({
      props: { checked: { type: Boolean }, form: { default: "", reflect: true } },
      form: {
        value: ({ props }) => (props.checked ? "on" : null),
        error: ({ props }) => (props.checked ? null : { tooShort: true }),
      },
    });
    const form = place(`<form><${tag} name="a"></${tag}></form>`);
    const element = form.firstElementChild;
    await tick();
    expect([form.checkValidity(), element.validity.tooShort, element.validity.customError]).to.eql([
      false,
      true,
      false,
    ]);
    element.checked = true;
    expect([new FormData(form).get("a"), form.checkValidity()]).to.eql(["on", true]);
  });
});

describe("a beginner's slip", () => {
  itInDevelopment("in an option names the element and the nearest right name", () => {
    const tag = define({ prop: {}, props: { a: { relfect: true } } });
    create.store({ model: {}, controler: undefined });
    expect(warnings("unknown-option").map((text) => /(\w+)"\?$/.exec(text)[1])).to.eql([
      "props",
      "reflect",
      "controller",
    ]);
    expect(warnings("unknown-option")[0]).to.include(tag);
  });

  itInDevelopment(
    "with a text for styles, a direct change or an uncalled resource names the fix",
    async () => {
      define({ styles: "p {}" });
      const todos = resource(() => ({ queryKey: ["todos"] }));
      const element = await mount({
        model: { list: [] },
        handlers: (_, self) => ({ add: () => void self.model.list.push(1) }),
        view: () => todos.data,
      });
      element.dispatch(["add"]);
      await tick();
      expect(warnings("text-styles")[0]).to.include("css`");
      for (const code of ["changed-model", "uncalled-resource"])
        expect(warnings(code)[0]).to.include(element.localName);
    },
  );
});
