import { create, each, html, utils } from "marea";
import { bind } from "marea/forms";
import { html as staticHtml, unsafeStatic } from "lit/static-html.js";
import { until } from "../outbox/support.js";
import { fire, inner, type } from "../support/fields.js";
import { expect, gate, makeStore, tick } from "../support/index.js";
import { after, refusalOf, setUpShop } from "../sync/shop.js";

create.element("x-own-input", {
  model: { value: "" },
  props: { value: { type: String, model: true }, required: { type: Boolean } },
  form: {
    value: ({ model }) => model.value,
    error: ({ model, props }) => (props.required && !model.value ? "Fill this in." : null),
  },
  controller: create.controller(() => ({ type: utils.set("value") })),
  view: ({ model, actions }) => html`<input ${bind(model.value, actions.bound.type)} />`,
});

const press = async (...keys) => {
  for (const key of keys) await fetch(`/press/${key}`);
};

/** `template` is given a function that gives a field of the chosen invoice. Nothing is sent until `save`. */
async function setUp(template, options) {
  const app = await setUpShop(options);
  const chosen = makeStore({ id: 1 }, () => ({ choose: utils.set("id") }));
  const field = (name) => app.db.invoices.field(chosen.model.id, name, { delay: 60_000 });
  const { element } = await app.show(() => template(field, app.db));
  const controls = [...element.shadowRoot.children];
  await Promise.all(controls.map(({ updateComplete }) => updateComplete));
  const [control] = controls;
  const save = () => (app.db.flush(), app.rested());
  async function leave() {
    inner(control).blur();
    // A window that is not in front gets no event for that.
    fire(control, "focusout");
    await app.rested();
  }
  const saved = (name = "title") => app.server.find("invoices", 1)[name];
  return {
    ...app,
    element,
    control,
    controls,
    field,
    save,
    leave,
    saved,
    choose: chosen.bound.choose,
    shown: () => inner(control).value,
  };
}

for (const name of [
  "input",
  "textarea",
  "sl-input",
  "sl-textarea",
  "wa-input",
  "wa-textarea",
  "x-own-input",
]) {
  describe(`a field in <${name}>`, () => {
    const tag = unsafeStatic(name);
    const title = (field) => staticHtml`<${tag} required ${bind(field("title"))}></${tag}>`;

    it("keeps the text through the server's trimming, and shows the saved value afterwards", async () => {
      const { control, save, leave, shown, saved } = await setUp(title);
      await type(control, "Hello ", { replace: true });
      await save();
      await type(control, "world ");
      expect([saved(), shown()]).to.eql(["Hello", "Hello world "]);
      await leave();
      expect([saved(), shown()]).to.eql(["Hello world", "Hello world"]);
    });

    it("has a refusal as its error until the text is corrected", async () => {
      const { server, control, field, save, leave, shown, saved } = await setUp(title);
      server.next.push(refusalOf({ title: ["Too short."] }));
      await type(control, "x", { replace: true });
      await leave();
      expect([
        shown(),
        field("title").error,
        control.validationMessage,
        inner(control).getAttribute("aria-invalid"),
      ]).to.eql(["x", "Too short.", "Too short.", "true"]);
      expect(document.querySelector("body > [aria-live]").textContent).to.include("Too short.");
      await type(control, "xyz", { replace: true });
      await save();
      expect([saved(), field("title").error, control.hasAttribute("aria-invalid")]).to.eql([
        "xyz",
        undefined,
        false,
      ]);
    });

    it("saves nothing of a required text that is erased", async () => {
      const { server, control, leave, shown } = await setUp(title);
      await type(control, "ab\b\b", { replace: true });
      await leave();
      expect([server.writes, shown()]).to.eql([[], "invoice 1"]);
    });
  });
}

describe("a field that is being typed in", () => {
  const title = (field) => html`<input ${bind(field("title"))} />`;

  it("keeps the caret in mid-text under real keys, through a save", async () => {
    const { control, save, leave, saved } = await setUp(title);
    control.focus();
    control.setSelectionRange(9, 9);
    await press("Space", "ArrowLeft", "ArrowLeft", "a");
    await save();
    await press("b", "c", "Backspace");
    expect([control.value, control.selectionStart]).to.eql(["invoice ab1 ", 10]);
    await leave();
    expect(saved()).to.equal("invoice ab1");
  });

  it("sends a composition when it ends, and follows a paste and the browser's own undo", async () => {
    const { control, field, save, saved } = await setUp(title);
    control.focus();
    fire(control, "compositionstart");
    await type(control, "し", { replace: true });
    expect(field("title").pending).to.equal(false);
    fire(control, "compositionend");
    await save();
    expect(saved()).to.equal("し");
    control.select();
    document.execCommand("insertText", false, "pasted text");
    await save();
    expect(saved()).to.equal("pasted text");
    document.execCommand("undo");
    await save();
    expect(saved()).to.equal(control.value).and.not.to.equal("pasted text");
  });

  it("does not overwrite a colleague's change that it hides, and shows theirs once that is chosen", async () => {
    const { db, server, control, save, shown, saved, rested } = await setUp(title);
    await type(control, "mi", { replace: true });
    db.invoices.rows.receive(server.change("invoices", 1, { title: "theirs" }));
    await type(control, "ne");
    await save();
    expect([shown(), saved(), db.conflicts[0].mine]).to.eql(["mine", "theirs", { title: "mine" }]);
    db.conflicts[0].resolve("theirs");
    await rested();
    expect(shown()).to.equal("theirs");
  });

  it("merges a colleague's words, save after save", async () => {
    const { server, control, save, leave, shown } = await setUp(
      (field) => html`<input ${bind(field("notes"))} />`,
    );
    control.setSelectionRange(99, 99);
    await type(control, " n");
    server.change("invoices", 1, { notes: "please pay in ten days" });
    await save();
    await type(control, "et");
    await leave();
    expect(shown()).to.equal("please pay in ten days net");
  });

  it("is one step, which one request undoes", async () => {
    const { db, server, control, save, shown } = await setUp(title);
    for (const key of "abc") {
      await type(control, key);
      await save();
    }
    db.undo();
    await save();
    expect([server.writes.length, shown(), db.canUndo]).to.eql([4, "invoice 1", false]);
  });

  it("goes back when its refusal is discarded", async () => {
    const { db, server, control, save, shown } = await setUp(title);
    server.next.push(refusalOf({ detail: "Closed." }));
    await type(control, "x", { replace: true });
    await save();
    expect(control.validationMessage).to.equal("Closed.");
    db.refused[0].discard();
    await tick();
    expect([shown(), control.validationMessage]).to.eql(["invoice 1", ""]);
  });

  it("saves its text into its own row when the control is bound to another", async () => {
    const { server, control, choose, shown, rested } = await setUp(title);
    await type(control, "mine", { replace: true });
    choose(2);
    await rested();
    expect([shown(), server.writes]).to.eql(["invoice 2", ['PATCH /invoices/1 {"title":"mine"}']]);
  });

  it("keeps its text when its row's id turns real", async () => {
    const { db, server, control, choose, shown, leave, rested } = await setUp(title);
    const held = gate();
    server.next.push(after(held));
    await choose(db.invoices.create({ title: "new", customer: 1 }).id);
    await tick();
    await type(control, "typed ", { replace: true });
    await held.open();
    await rested();
    expect(shown()).to.equal("typed ");
    await leave();
    expect(server.invoices.at(-1).title).to.equal("typed");
  });

  it("shows in a second control", async () => {
    const { control, controls } = await setUp((field) => [title(field), title(field)]);
    await type(control, "both", { replace: true });
    expect(controls[1].value).to.equal("both");
  });

  it("is sent when the window loses the focus, and keeps its text", async () => {
    const { control, rested, shown, saved } = await setUp(title);
    await type(control, "away ", { replace: true });
    fire(control, "focusout");
    await rested();
    expect([saved(), shown()]).to.eql(["away", "away "]);
  });

  const sorted = (_, db) =>
    each(
      db.invoices.list({ order: "title" }).data,
      ({ id }) => id,
      ({ id }) => html`<input ${bind(db.invoices.field(id, "title"))} />`,
    );

  it("keeps the focus while its row moves", async () => {
    const { element, control, save, saved } = await setUp(sorted);
    await type(control, "z ", { replace: true });
    await save();
    expect([element.shadowRoot.activeElement, element.shadowRoot.lastElementChild]).to.eql([
      control,
      control,
    ]);
    await type(control, "z");
    await save();
    expect(saved()).to.equal("z z");
  });

  it("keeps its text as a refusal if a colleague removes its row", async () => {
    const { db, server, control, save } = await setUp(sorted);
    await type(control, "typed", { replace: true });
    server.invoices.shift();
    db.invoices.rows.forget(1);
    await save();
    expect(db.refused[0].fields).to.eql({ title: "typed" });
  });

  it("corrects a refused creation in several goes, and its lines follow", async () => {
    const { db, server, control, choose, field, leave, rested } = await setUp(title);
    server.next.push(
      ...["Too short.", "Still too short."].map((message) => refusalOf({ title: [message] })),
    );
    const { id } = db.invoices.create({ title: "x", customer: 1 });
    db.lines.create({ invoice: id, price: 5 });
    await choose(id);
    await rested();
    for (const [error, text] of [
      ["Too short.", "xy"],
      ["Still too short.", "xyz"],
    ]) {
      expect(field("title").error).to.equal(error);
      await type(control, text, { replace: true });
      await leave();
    }
    expect([server.invoices.at(-1).title, server.lines.at(-1).invoice, db.refused]).to.eql([
      "xyz",
      11,
      [],
    ]);
  });

  it("also keeps its text when bind is given a value and an edit", async () => {
    const { db, control, save, shown } = await setUp(
      (_, db) =>
        html`<input
          ${bind(db.invoices.rows(1).data.title, (title) => db.invoices.update(1, { title }, { delay: 60_000 }))}
        />`,
    );
    await type(control, "Hello ", { replace: true });
    await save();
    expect(shown()).to.equal("Hello ");
    db.invoices.rows.receive({ id: 1, title: "theirs" });
    await tick();
    expect(shown()).to.equal("theirs");
  });
});

describe("a field in other controls", () => {
  const choose = (value) => (control) => {
    control.value = value;
    fire(control, "change");
  };
  const click = (control) => control.click();
  const CONTROLS = {
    "a number": [(to) => html`<input type="number" ${to} />`, 1, choose("3"), 3],
    "a decimal that is a text": [
      (to) => html`<input type="number" step="any" ${to} />`,
      "1.00",
      choose("2.5"),
      "2.5",
    ],
    "an emptied date": [(to) => html`<input type="date" ${to} />`, "2026-05-01", choose(""), null],
    "a checkbox": [(to) => html`<input type="checkbox" ${to} />`, false, click, true],
    "a checkbox of a list": [
      (to) => html`<sl-checkbox value="b" ${to}></sl-checkbox>`,
      ["a"],
      click,
      ["a", "b"],
    ],
    "a switch": [(to) => html`<wa-switch ${to}></wa-switch>`, true, click, false],
    "a radio group": [
      (to) =>
        html`<sl-radio-group ${to}
          ><sl-radio value="1"></sl-radio><sl-radio value="2"></sl-radio
        ></sl-radio-group>`,
      1,
      (group) => group.lastElementChild.click(),
      2,
    ],
    "a select": [
      (to) =>
        html`<select ${to}>
          <option>1</option>
          <option>2</option>
        </select>`,
      1,
      choose("2"),
      2,
    ],
    "a select of several": [
      (to) =>
        html`<sl-select multiple ${to}
          ><sl-option value="1"></sl-option><sl-option value="2"></sl-option
        ></sl-select>`,
      [1],
      choose(["1", "2"]),
      [1, 2],
    ],
  };

  for (const [title, [template, first, act, expected]] of Object.entries(CONTROLS)) {
    it(`saves ${title}`, async () => {
      const { db, server, control, save, saved, rested } = await setUp((field) =>
        template(bind(field("extra"))),
      );
      db.invoices.rows.receive(server.change("invoices", 1, { extra: first }));
      await rested();
      act(control);
      await until(() => db.waiting.length || server.writes.length);
      await save();
      expect(saved("extra")).to.eql(expected);
    });
  }
});
