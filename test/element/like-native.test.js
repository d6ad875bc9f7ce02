import { create, html } from "marea";
import { define, expect, freshTag, mount, place, text, tick } from "../support/index.js";

/** A form with one control, whose view is a text field. */
async function control({ attributes = 'name="a"', ...options } = {}) {
  const tag = define({
    model: { value: "" },
    props: { value: { model: true } },
    form: { value: ({ model }) => model.value },
    view: () => html`<input />`,
    ...options,
  });
  const form = place(`<form id="f"><${tag} ${attributes}></${tag}></form>`);
  await tick();
  return { form, element: form.firstElementChild, data: () => [...new FormData(form)] };
}

/** The states that the page hands to the browser for Back, from now on. */
function recordStates(element) {
  const internals = element.attachInternals();
  const states = [];
  const { setFormValue } = internals;
  internals.setFormValue = (value, state) => (
    states.push(state),
    setFormValue.call(internals, value, state)
  );
  return states;
}

describe("a form control", () => {
  it("gives the browser no state to keep when its view has a password field", async () => {
    const { element } = await control({ view: () => html`<input /><input type="password" />` });
    const states = recordStates(element);
    element.value = "secret";
    element.shadowRoot.querySelector("[type=password]").type = "text";
    element.value = "shown secret";
    expect(new Set(states)).to.eql(new Set([null]));
  });

  it("leaves files in a model prop alone when the browser restores it", async () => {
    const props = { value: { model: true }, files: { type: Array, model: true, default: [] } };
    const { element } = await control({ props, model: { value: "", files: [] } });
    const states = recordStates(element);
    Object.assign(element, { value: "a", files: [new File([""], "a.txt")] });
    const next = document.createElement(element.localName);
    place(next);
    await next.formStateRestoreCallback(states.at(-1));
    expect([next.value, next.files]).to.eql(["a", []]);
  });

  it("writes the form attribute when its form is set", async () => {
    const { form, element } = await control();
    place(element);
    element.form = "f";
    expect([element.getAttribute("form"), element.form]).to.eql(["f", form]);
  });

  it("has a new name and disabled in its form at once", async () => {
    const { element, data } = await control({ props: { name: {}, disabled: { type: Boolean } } });
    element.name = "b";
    expect(data()).to.eql([["b", ""]]);
    element.disabled = true;
    expect(data()).to.eql([]);
  });

  for (const [isPrevented, submits] of [
    [true, 0],
    [false, 1],
  ]) {
    it(`submits ${submits} times on Enter if its form ${isPrevented ? "prevents" : "allows"} the key`, async () => {
      const { form, element } = await control();
      let count = 0;
      form.addEventListener("submit", (event) => (count++, event.preventDefault()));
      form.addEventListener("keypress", (event) => isPrevented && event.preventDefault());
      const init = { key: "Enter", bubbles: true, composed: true, cancelable: true };
      element.shadowRoot.querySelector("input").dispatchEvent(new KeyboardEvent("keypress", init));
      expect(count).to.equal(submits);
    });
  }

  it("submits once on Enter inside a closed shadow root", async () => {
    const { form, element } = await control({ shadow: { mode: "closed" } });
    let count = 0;
    form.addEventListener("submit", (event) => (count++, event.preventDefault()));
    const init = { key: "Enter", bubbles: true, composed: true, cancelable: true };
    element.renderRoot.querySelector("input").dispatchEvent(new KeyboardEvent("keypress", init));
    expect(count).to.equal(1);
  });

  it("renders when the validity that its view shows changes", async () => {
    const { element } = await control({
      view: ({ host }) => html`${host.validity.valid} ${host.validationMessage}`,
    });
    element.setCustomValidity("Taken");
    await tick();
    expect(text(element)).to.equal("false Taken");
  });

  for (const reflect of [false, true]) {
    it(`goes back to defaultValue on a reset, ${reflect ? "with" : "without"} reflect`, async () => {
      const props = { value: { model: true, reflect } };
      const { form, element } = await control({ props, attributes: 'value="first"' });
      element.value = "typed";
      expect(element.defaultValue).to.equal("first");
      element.defaultValue = "second";
      expect(element.value).to.equal("typed");
      form.reset();
      expect(element.value).to.equal("second");
    });
  }

  it("follows defaultChecked until it has been written", async () => {
    const props = { checked: { type: Boolean, model: true } };
    const { element } = await control({ props, model: { checked: false } });
    element.defaultChecked = true;
    expect([element.checked, element.hasAttribute("checked")]).to.eql([true, true]);
  });
});

describe("an element", () => {
  it("calls hostUpdated for a prop that its view does not read, and does not run the view", async () => {
    const counts = { view: 0, updated: 0 };
    const element = await mount({ props: { unread: {} }, view: () => html`${counts.view++}` });
    element.addController({ hostUpdated: () => counts.updated++ });
    element.unread = "new";
    await tick();
    expect(counts).to.eql({ view: 1, updated: 1 });
  });

  it("shows its view once in a clone", async () => {
    const element = await mount({ shadow: { clonable: true }, view: () => html`<p>view</p>` });
    const clone = place(element.cloneNode(true));
    await tick();
    expect(text(clone)).to.equal("view");
  });

  it("makes its model once when a model prop is read before mounting", async () => {
    let count = 0;
    const tag = freshTag();
    const model = () => ({ value: ++count });
    create.element(tag, {
      model,
      props: { value: { type: Number, model: true } },
      view: () => html``,
    });
    const element = document.createElement(tag);
    expect([element.value, element.value]).to.eql([1, 1]);
    place(element);
    await tick();
    expect([element.value, count]).to.eql([1, 1]);
  });
});
