import assert from "node:assert/strict";
import { it } from "node:test";
import { create, ts } from "@custom-elements-manifest/analyzer";
import { manifest } from "marea/manifest";

function analyze(files) {
  const modules = Object.entries(files).map(([path, text]) =>
    ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true),
  );
  return JSON.parse(JSON.stringify(create({ modules, plugins: [manifest()] }))).modules[0];
}

it("describes a tag, its attributes, events, slots, parts and comments, across files", () => {
  const { declarations, exports } = analyze({
    "src/card.ts": `
      import { create } from "marea";
      import { type Module, view } from "./parts/view.js";
      const TAG = "x-card";
      /**
       * A card.
       * @slot - The body.
       * @csspart title - The heading.
       * @cssprop --gap - The space inside.
       */
      export const Card = create.element<Module>(TAG, {
        model: {},
        props: {
          /** How many lines show. */
          maxLines: { type: Number, default: 3, reflect: true },
          size: { type: String, default: "small", attribute: "data-size" },
          user: { type: Object, attribute: false },
        },
        view,
      });`,
    "src/parts/view.ts": `
      interface Props { maxLines: number; /** How big it is. */ size: "small" | "large"; user?: User }
      export type Module = { Model: {}; Props: Props; Emits: { /** It was opened. */ "card-open": { id: number } } };
      const footer = () => html\`<slot name="footer"></slot>\`;
      export const view = create.view<Module>(() => html\`<h2 part="title big"></h2><slot></slot>\${footer()}\`);`,
  });
  assert.equal(declarations.length, 1);
  const [card] = declarations;
  assert.deepEqual(
    [card.name, card.tagName, card.description, card.customElement],
    ["Card", "x-card", "A card.", true],
  );
  assert.deepEqual(card.attributes, [
    {
      name: "max-lines",
      fieldName: "maxLines",
      type: { text: "number" },
      default: "3",
      description: "How many lines show.",
    },
    {
      name: "data-size",
      fieldName: "size",
      type: { text: '"small" | "large"' },
      default: '"small"',
      description: "How big it is.",
    },
  ]);
  assert.deepEqual(
    card.members.map(({ name, reflects }) => [name, reflects]),
    [
      ["maxLines", true],
      ["size", undefined],
      ["user", undefined],
    ],
  );
  assert.deepEqual(card.events, [
    {
      name: "card-open",
      type: { text: "CustomEvent<{ id: number }>" },
      description: "It was opened.",
    },
  ]);
  assert.deepEqual(card.slots, [{ name: "", description: "The body." }, { name: "footer" }]);
  assert.deepEqual(card.cssParts, [
    { name: "title", description: "The heading." },
    { name: "big" },
  ]);
  assert.deepEqual(card.cssProperties, [{ name: "--gap", description: "The space inside." }]);
  assert.deepEqual(
    exports.find(({ kind }) => kind === "custom-element-definition"),
    {
      kind: "custom-element-definition",
      name: "x-card",
      declaration: { name: "Card", module: "src/card.ts" },
    },
  );
});

it("reads plain JavaScript, and lists no definition for register: false", () => {
  const { declarations, exports } = analyze({
    "a.js": `
      import { create as make } from "marea";
      export const Plain = make.element("x-plain", { props: { open: { type: Boolean }, count: { default: 1 } }, register: false });
      other.element("x-not-ours", {});`,
  });
  assert.deepEqual(
    declarations.map(({ name, attributes }) => [name, attributes.map(({ type }) => type.text)]),
    [["Plain", ["boolean", "number"]]],
  );
  assert.deepEqual(
    exports.map(({ kind }) => kind),
    ["js"],
  );
});

it("describes methods, states, listed values, dates and a custom property's default", () => {
  const [menu] = analyze({
    "menu.ts": `
      import { create } from "marea";
      type Module = { Model: {}; Methods: { /** Opens it. */ show(at?: number): Promise<void> } };
      /**
       * @cssprop [--gap=4px] - The space between items.
       * @cssstate open - It shows.
       */
      create.element<Module>("x-menu", {
        props: { tone: { values: ["calm", "loud"] }, due: { type: Date } },
        methods: { show(self, at) {} },
        states: ({ model }) => ({ open: model.open }),
      });`,
  }).declarations;
  assert.deepEqual(
    menu.attributes.map(({ type }) => type.text),
    ['"calm" | "loud"', "Date"],
  );
  assert.deepEqual(menu.members.at(-1), {
    kind: "method",
    name: "show",
    description: "Opens it.",
    parameters: [{ name: "at", type: { text: "number" }, optional: true }],
    return: { type: { text: "Promise<void>" } },
  });
  assert.deepEqual(menu.cssStates.at(-1), { name: "open", description: "It shows." });
  assert.deepEqual(menu.cssProperties, [
    { name: "--gap", default: "4px", description: "The space between items." },
  ]);
});

it("keeps a tag that is made of constants, what is deprecated, and a form control's members", () => {
  const [{ tagName, deprecated, members, attributes }] = analyze({
    "b.ts": `const prefix = "x";
      /** @deprecated Use x-c. */
      create.element(\`\${prefix}-b\`, { model: {}, form: {}, props: {
        /** @deprecated */
        open: { type: Boolean, model: true } } });`,
  }).declarations;
  assert.deepEqual(
    [tagName, deprecated, members[0].deprecated, members[0].model],
    ["x-b", "Use x-c.", true, true],
  );
  assert.deepEqual(
    attributes.map(({ name }) => name),
    ["open", "name", "disabled"],
  );
  assert.ok(
    ["validity", "setCustomValidity"].every((name) =>
      members.some((member) => member.name === name),
    ),
  );
});

it("warns of what it cannot read", (t) => {
  const { mock } = t.mock.method(console, "warn", () => {});
  analyze({
    "b.ts": `create.element(tagFor("b"), {});\ncreate.element("x-c", { props: { ...common(), [key()]: {} } });`,
  });
  assert.deepEqual(
    mock.calls.map(({ arguments: [text] }) =>
      /b\.ts:(\d): cannot read the (\w+)/.exec(text).slice(1).join(),
    ),
    ["1,tag", "2,members", "2,name"],
  );
});
