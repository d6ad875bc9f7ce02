import { Lifecycle, html } from "marea";
import { define, drive, expect, generic, place, text, tick } from "../support/index.js";

async function setUp(options) {
  const tag = define({
    model: { stars: 0 },
    props: { disabled: { type: Boolean } },
    form: {
      value: (self) => self.model.stars,
      error: (self) => (self.model.stars ? null : "Pick a rating."),
    },
    view: (self) => html`<input />${self.props.disabled ? "off" : "on"}`,
    ...options,
  });
  const form = place(
    `<form><fieldset><label>Rating <${tag} name="rating"></${tag}></label></fieldset></form>`,
  );
  await tick();
  const element = form.querySelector(tag);
  const rate = (stars) => drive(element).now((draft) => (draft.stars = stars));
  return { form, element, rate, data: () => Object.fromEntries(new FormData(form)) };
}

describe("a form-associated element", () => {
  it("submits its value under its name, as soon as it changes", async () => {
    const { form, element, rate, data } = await setUp();
    rate(4);
    expect(data()).to.eql({ rating: "4" });
    element.name = "stars";
    expect(data()).to.eql({ stars: "4" });
    expect([element.form, form.elements.stars, element.labels.length]).to.have.ordered.members([
      form,
      element,
      1,
    ]);
  });

  it("is invalid while it has an error", async () => {
    const { form, element, rate } = await setUp();
    const state = () => [
      form.checkValidity(),
      element.matches(":invalid"),
      element.validationMessage,
    ];
    expect(state()).to.eql([false, true, "Pick a rating."]);
    rate(1);
    expect(state()).to.eql([true, false, ""]);
  });

  it("hands the focus to its field when its label is clicked", async () => {
    const { element } = await setUp();
    element.labels[0].click();
    expect(element.shadowRoot.activeElement?.localName).to.equal("input");
  });

  it("goes back to its initial model on reset", async () => {
    const { form, rate, data } = await setUp();
    rate(4);
    form.reset();
    expect(data()).to.eql({ rating: "0" });
  });

  it("leaves the reset to its FormReset handler, if it has one", async () => {
    const { form, data } = await setUp({
      handlers: (actions) => ({
        ...generic(actions),
        [Lifecycle.FormReset]: () => actions.produce((draft) => (draft.stars = 3)),
      }),
    });
    form.reset();
    expect(data()).to.eql({ rating: "3" });
  });

  it("is left out of the data and of validation in a disabled fieldset, and its view knows", async () => {
    const { form, element, data } = await setUp();
    form.firstChild.disabled = true;
    await tick();
    expect([data(), form.checkValidity(), text(element), element.disabled]).to.eql([
      {},
      true,
      "off",
      false,
    ]);
    form.firstChild.disabled = false;
    await tick();
    expect([data(), text(element)]).to.eql([{ rating: "0" }, "on"]);
    element.disabled = true;
    await tick();
    expect([data(), text(element)]).to.eql([{}, "off"]);
  });
});
