import { html, literal, unsafeStatic } from "lit/static-html.js";
import { bind } from "marea/forms";
import { fire, inner, type } from "../support/fields.js";
import {
  drive,
  expect,
  generic,
  itInDevelopment,
  mount,
  tick,
  warnings,
} from "../support/index.js";

const library = (prefix) => ({
  input: unsafeStatic(`${prefix}-input`),
  textarea: unsafeStatic(`${prefix}-textarea`),
  select: unsafeStatic(`${prefix}-select`),
  option: unsafeStatic(`${prefix}-option`),
  checkbox: unsafeStatic(`${prefix}-checkbox`),
  switch: unsafeStatic(`${prefix}-switch`),
  group: unsafeStatic(`${prefix}-radio-group`),
  radio: unsafeStatic(`${prefix}-radio`),
});

const KITS = {
  native: {
    input: literal`input`,
    textarea: literal`textarea`,
    select: literal`select`,
    option: literal`option`,
  },
  sl: library("sl"),
  wa: library("wa"),
};

/** Binds `template`'s field to a model value. `accept` is what the action makes of a new one. */
async function setUp(value, template, { accept = (next) => next, options } = {}) {
  const calls = [];
  const element = await mount({
    model: { value, other: 0 },
    handlers: (actions) => ({
      ...generic(actions),
      set: (next) => actions.produce((draft) => (draft.value = accept(next, draft.value))),
    }),
    view: (self) => {
      const onChange = (next) => (calls.push(next), self.actions.dispatch(["set", next]));
      return html`${template(() => bind(self.model.value, onChange, options))}${self.model.other}`;
    },
  });
  await tick();
  const change = async (recipe) => (drive(element).now(recipe), await tick());
  return {
    element,
    calls,
    field: element.shadowRoot.firstElementChild,
    set: (next) => change((draft) => (draft.value = next)),
    rerender: () => change((draft) => draft.other++),
  };
}

const refuse = { accept: (_, old) => old };

async function choose(field, index) {
  const option = field.children[index];
  if (field instanceof HTMLSelectElement) {
    option.selected = !(field.multiple && option.selected);
    fire(field, "input", "change");
  } else if (option.localName.endsWith("option"))
    option.dispatchEvent(new MouseEvent("mouseup", { bubbles: true, composed: true }));
  else option.click();
  await tick();
}

for (const [make, kit] of Object.entries(KITS)) {
  const input =
    (attributes = {}) =>
    (bound) =>
      html`<${kit.input} type=${attributes.type ?? "text"} clearable with-clear ${bound()}></${kit.input}>`;
  const options = ["1", "2", "3"].map(
    (value) => html`<${kit.option} value=${value}>${value}</${kit.option}>`,
  );

  describe(`bind, on ${make} fields,`, () => {
    for (const tag of ["input", "textarea"]) {
      it(`ties an ${tag} both ways, with one call for each change`, async () => {
        const { field, calls, set } = await setUp(
          "a",
          (bound) => html`<${kit[tag]} ${bound()}></${kit[tag]}>`,
        );
        inner(field).setSelectionRange(1, 1);
        await type(field, "bc");
        fire(inner(field), "change");
        await set("model");
        expect([calls, inner(field).value]).to.eql([["ab", "abc"], "model"]);
      });
    }

    it("keeps the caret when the action alters the text, and when it refuses it", async () => {
      const accept = (next, old) => (/\d/.test(next) ? old : next.toUpperCase());
      const { field } = await setUp("AD", input(), { accept });
      inner(field).focus();
      inner(field).setSelectionRange(1, 1);
      await type(field, "b1c");
      expect([inner(field).value, inner(field).selectionStart]).to.eql(["ABCD", 3]);
    });

    for (const kind of ["text", "number"]) {
      it(`leaves a half-typed number alone in a ${kind} field, and gives numbers`, async () => {
        const { element, field, calls, rerender } = await setUp(5, input({ type: kind }));
        await type(field, "-", { replace: true });
        await rerender();
        await type(field, "2.0");
        await rerender();
        expect(inner(field).value).to.equal("-2.0");
        await type(field, "5");
        expect([calls, element.model.value]).to.eql([[-2, -2.05], -2.05]);
      });
    }

    it("shows the model's number again when the field is left empty, unless `empty` is given", async () => {
      const strict = await setUp(5, input({ type: "number" }));
      await type(strict.field, "\b", { replace: true });
      fire(inner(strict.field), "focusout");
      await tick();
      expect([strict.calls, inner(strict.field).value]).to.eql([[], "5"]);
      const lenient = await setUp(5, input({ type: "number" }), { options: { empty: null } });
      await type(lenient.field, "\b7", { replace: true });
      expect(lenient.calls).to.eql([null, 7]);
    });

    it("waits for an IME composition to end", async () => {
      const { field, calls, rerender } = await setUp("", input());
      fire(inner(field), "compositionstart");
      await type(field, "にほ");
      await rerender();
      expect([calls, inner(field).value]).to.eql([[], "にほ"]);
      fire(inner(field), "compositionend");
      expect(calls).to.eql(["にほ"]);
    });

    for (const tag of make === "native" ? ["checkbox"] : ["checkbox", "switch"]) {
      const template = (bound) =>
        kit[tag]
          ? html`<${kit[tag]} ${bound()}></${kit[tag]}>`
          : html`<input type="checkbox" ${bound()} />`;
      it(`gives booleans from a ${tag}, and takes back a tick that is refused`, async () => {
        const [open, shut] = [await setUp(true, template), await setUp(false, template, refuse)];
        for (const { field } of [open, shut]) inner(field).click();
        await tick();
        expect([open.calls, shut.calls, open.field.checked, shut.field.checked]).to.eql([
          [false],
          [true],
          false,
          false,
        ]);
      });
    }

    it("gives the model's type from a select, and takes back a choice that is refused", async () => {
      const template = (bound) => html`<${kit.select} ${bound()}>${options}</${kit.select}>`;
      const [open, shut] = [await setUp(2, template), await setUp("2", template, refuse)];
      expect(open.field.value).to.equal("2");
      for (const { field } of [open, shut]) await choose(field, 2);
      expect([open.calls, shut.calls, open.field.value, shut.field.value]).to.eql([
        [3],
        ["3"],
        "3",
        "2",
      ]);
    });

    it("gives lists from a multiple select", async () => {
      const { field, calls } = await setUp(
        [2],
        (bound) => html`<${kit.select} multiple ${bound()}>${options}</${kit.select}>`,
      );
      for (const index of [2, 1, 2, 0]) await choose(field, index);
      expect(calls).to.eql([[2, 3], [3], [], [1]]);
    });

    it("gives the model's type from radio buttons, and takes back a choice that is refused", async () => {
      const template = (bound) =>
        kit.group
          ? html`<${kit.group} ${bound()}>${[1, 2].map((value) => html`<${kit.radio} value=${value}></${kit.radio}>`)}</${kit.group}>`
          : html`<p>
              ${[1, 2].map((value) => html`<input type="radio" name="n" value=${value} ${bound()} />`)}
            </p>`;
      const [open, shut] = [await setUp(1, template), await setUp(1, template, refuse)];
      for (const { field } of [open, shut]) await choose(field, 1);
      const ticked = ({ field }) => [...field.children].map((radio) => radio.checked);
      expect([open.calls, shut.calls, ticked(open), ticked(shut)]).to.eql([
        [2],
        [2],
        [false, true],
        [true, false],
      ]);
    });

    it("gives numbers from a range", async () => {
      const { field, calls } = await setUp(
        150,
        (bound) =>
          ({
            native: html`<input type="range" ${bound()} max=${200} />`,
            sl: html`<sl-range ${bound()} max="200"></sl-range>`,
            wa: html`<wa-slider ${bound()} max="200"></wa-slider>`,
          })[make],
      );
      if (make === "wa") {
        field.shadowRoot
          .querySelector("[role=slider]")
          .dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
      } else {
        inner(field).stepUp();
        fire(inner(field), "input", "change");
      }
      await tick();
      expect(calls).to.eql([151]);
    });

    if (make === "native") return;

    it("hears the clear button", async () => {
      const { field, calls } = await setUp("text", input());
      field.shadowRoot.querySelector("[part~=clear-button]").click();
      await tick();
      expect(calls).to.eql([""]);
    });

    it("ignores the events of a field nested in it", async () => {
      const { field, calls } = await setUp(
        false,
        (bound) =>
          html`<${kit.checkbox} ${bound()}><${kit.input}></${kit.input}></${kit.checkbox}>`,
      );
      field.checked = true;
      await type(field.firstElementChild, "x");
      expect(calls).to.eql([]);
    });
  });
}

describe("bind", () => {
  it("keeps a list for a group of checkboxes", async () => {
    const { field, calls } = await setUp(
      [1],
      (bound) =>
        html`<p>
          ${[1, 2].map((value) => html`<input type="checkbox" value=${value} ${bound()} />`)}
        </p>`,
    );
    for (const index of [1, 0]) await choose(field, index);
    expect(calls).to.eql([[1, 2], [2]]);
  });

  it("leaves typing alone while its action is still on the way", async () => {
    let finish;
    const element = await mount({
      model: { other: 0 },
      view: (self) =>
        html`<input
            ${bind("", () => new Promise((resolve) => (finish = resolve)))}
          />${self.model.other}`,
    });
    const field = element.shadowRoot.firstElementChild;
    await type(field, "a");
    drive(element).now((draft) => draft.other++);
    await tick();
    expect(field.value).to.equal("a");
    finish();
    await tick();
    expect(field.value).to.equal("");
  });

  itInDevelopment("says that Shoelace's select cannot hold a value with a space", async () => {
    await setUp("New York", (bound) => html`<sl-select ${bound()}></sl-select>`);
    expect(warnings("select-space").join()).to.include("New York");
  });
});

describe("bind on a select of several", () => {
  for (const [make, { select, option }] of Object.entries(KITS)) {
    it(`shows null as no choice (${make})`, async () => {
      const element = await mount({
        view: () =>
          html`<${select} multiple ${bind(null, () => {})}><${option} value="a">A</${option}></${select}>`,
      });
      await tick();
      const field = element.shadowRoot.firstElementChild;
      await field.updateComplete;
      expect([...field.selectedOptions]).to.eql([]);
    });
  }
});
