import { html } from "marea";
import { submit } from "marea/forms";
import { type } from "../support/fields.js";
import { expect, mount, tick } from "../support/index.js";

async function setUp(fields) {
  const calls = [];
  const element = await mount({
    view: () => html`<form @submit=${submit((data) => calls.push(data))}>${fields}</form>`,
  });
  await tick();
  const form = element.shadowRoot.firstElementChild;
  return { form, calls };
}

describe("submit", () => {
  it("prevents the default and gives a plain object, with an array for a repeated name", async () => {
    const { form, calls } = await setUp(html`
      <input name="tag" value="a" /><sl-input name="tag" value="b"></sl-input>
      <wa-input name="city" value="Bath"></wa-input><input name="__proto__" value="x" /><input
        name="elements"
        value="y"
      />
      <button name="intent" value="save"></button>
    `);
    let prevented;
    form.addEventListener("submit", (event) => (prevented = event.defaultPrevented));
    form.querySelector("button").click();
    expect([prevented, calls.length, Object.getPrototypeOf(calls[0])]).to.eql([
      true,
      1,
      Object.prototype,
    ]);
    expect(calls[0]).to.eql({
      tag: ["a", "b"],
      city: "Bath",
      ["__proto__"]: "x",
      elements: "y",
      intent: "save",
    });
  });

  for (const [make, field] of Object.entries({
    native: html`<input name="email" required />`,
    Shoelace: html`<sl-input name="email" required></sl-input>`,
    "Web Awesome": html`<wa-input name="email" required></wa-input>`,
  })) {
    it(`waits until a ${make} field is valid, also under novalidate`, async () => {
      const { form, calls } = await setUp(field);
      form.requestSubmit();
      form.noValidate = true;
      form.requestSubmit();
      await type(form.firstElementChild, "a");
      form.requestSubmit();
      expect(calls).to.eql([{ email: "a" }]);
    });
  }

  it("skips the check for a formnovalidate button", async () => {
    const { form, calls } = await setUp(
      html`<input name="email" required /><button formnovalidate></button>`,
    );
    form.querySelector("button").click();
    expect(calls).to.eql([{ email: "" }]);
  });

  it("ignores an invalid child that belongs to another form", async () => {
    const { form, calls } = await setUp(html`<input name="email" required form="other" />`);
    form.requestSubmit();
    expect(calls).to.eql([{}]);
  });
});
