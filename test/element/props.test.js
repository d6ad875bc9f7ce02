import { Lifecycle, html } from "marea";
import {
  define,
  expect,
  faults,
  freshTag,
  gate,
  itInDevelopment,
  place,
  text,
  tick,
  warnings,
} from "../support/index.js";

const props = {
  userId: { type: Number, default: 7 },
  label: { type: String, default: "none", reflect: true },
  open: { type: Boolean, reflect: true },
  tags: { type: Array, default: [] },
  config: { type: Object, attribute: "data-config" },
  secret: { type: String, attribute: false },
};
const make = (attributes) => {
  const tag = define({
    props,
    view: (self) => html`${self.props.userId} ${self.model.errors[0]?.message}`,
  });
  return place(`<${tag} ${attributes}></${tag}>`);
};

describe("props", () => {
  it("are read from kebab-case attributes by their type", () => {
    const element = make(
      `user-id=" 1.5 " label="" open tags='["a"]' data-config='{"a":1}' secret="x"`,
    );
    const values = Object.keys(props).map((name) => element[name]);
    expect(values).to.eql([1.5, "", true, ["a"], { a: 1 }, undefined]);
  });

  it("go back to their defaults when the attribute is removed", async () => {
    const element = make(`user-id="1" open label="set"`);
    for (const name of element.getAttributeNames()) element.removeAttribute(name);
    await element.settled();
    expect([element.userId, element.open, element.label, element.getAttributeNames()]).to.eql([
      7,
      false,
      "none",
      [],
    ]);
  });

  it("reflect when asked to", async () => {
    const element = make("");
    Object.assign(element, { open: true, label: "new", userId: 3 });
    await element.settled();
    expect(
      element.getAttributeNames().map((name) => `${name}=${element.getAttribute(name)}`),
    ).to.eql(["label=new", "open="]);
    element.open = false;
    await element.settled();
    expect(element.hasAttribute("open")).to.equal(false);
  });

  it("set before the tag is defined reach the model and Mount, and win over attributes", async () => {
    const tag = freshTag();
    const element = place(`<${tag} user-id="1" label="attribute"></${tag}>`);
    element.userId = 2;
    let mounted;
    define({
      tag,
      props,
      model: ({ userId }) => ({ userId }),
      handlers: (_, self) => ({ [Lifecycle.Mount]: () => void (mounted = self.props) }),
    });
    expect([element.model.userId, mounted.userId, mounted.label]).to.eql([2, 2, "attribute"]);
    element.setAttribute("user-id", "3");
    expect(element.userId).to.equal(3);
  });

  it("stay as at dispatch in a handler's body", async () => {
    const server = gate();
    const tag = define({
      props,
      handlers: ({ io }, self) => ({
        *go() {
          return [
            yield io(async () => (await server.promise, self.props.userId)),
            self.props.userId,
          ];
        },
      }),
    });
    const element = place(`<${tag}></${tag}>`);
    const outcome = element.dispatch(["go"]);
    element.userId = 8;
    await server.open();
    expect((await outcome).value).to.eql([8, 7]);
  });

  for (const [attribute, value, name, initial] of [
    ["user-id", "1,5", "userId", 7],
    ["user-id", "12px", "userId", 7],
    ["user-id", " ", "userId", 7],
    ["tags", "[1,", "tags", []],
    ["tags", "{}", "tags", []],
    ["data-config", "5", "config", undefined],
  ]) {
    it(`keep the default and report ${attribute}="${value}", and the element goes on`, async () => {
      const element = make(`${attribute}="${value}"`);
      await tick();
      expect(element[name]).to.eql(initial);
      expect(faults).to.have.length(1);
      expect(faults[0].message).to.include(`<${element.localName}>: ${attribute}="${value}"`);
      element.setAttribute("user-id", "9");
      await tick();
      expect(text(element)).to.match(/^9 /);
    });
  }

  it("keep markup in an attribute, and in the message about it, as text", async () => {
    const element = make(`user-id="<img src=x>"`);
    await tick();
    expect(text(element)).to.include("<img src=x>");
    expect(element.shadowRoot.querySelector("img")).to.equal(null);
  });

  itInDevelopment('warn that flag="false" is true', () => {
    expect(make(`open="false"`).open).to.equal(true);
    expect(warnings("boolean-false").join()).to.include('open="false"');
  });
});
