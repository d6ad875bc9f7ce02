import { LitElement } from "lit";
import { Lifecycle, StoreWatcher, create, css, html } from "marea";
import { history } from "marea/history";
import {
  define,
  drive,
  expect,
  faults,
  freshTag,
  logged,
  makeStore,
  mount,
  place,
  playground,
  text,
  tick,
} from "../support/index.js";
import { world } from "../support/server.js";

describe("an element for a design system", () => {
  it("has methods that get `self`, and that may replace native ones", async () => {
    const element = await mount({
      model: { n: 2 },
      view: () => html`<input /><button></button>`,
      methods: {
        times: (self, factor) => self.model.n * factor,
        focus: (self) => self.host.renderRoot.querySelector("button").focus(),
      },
    });
    element.focus();
    expect([element.times(3), element.shadowRoot.activeElement.localName]).to.eql([6, "button"]);
    expect(() => define({ methods: { render() {} } })).to.throw(
      'a method cannot be called "render"',
    );
    expect(() => define({ methods: { show: 1 } })).to.throw('"show" must be a function');
  });

  it("is `self.host`, which a store has not", async () => {
    const hosts = [];
    const element = await mount({ handlers: (_, self) => (hosts.push(self.host), {}) });
    makeStore({}, (_, self) => (hosts.push(self.host), {}));
    expect(hosts).to.have.ordered.members([element, undefined]);
  });

  it("connects a reactive controller once, when it is whole, and before the first render", async () => {
    const calls = [];
    class Recorder {
      constructor(host, name) {
        host.addController(this);
        this.name = name;
      }
      hostConnected() {
        calls.push(`${this.name} connected`);
      }
      hostUpdate() {
        calls.push(`${this.name} update`);
      }
    }
    await mount({
      handlers(_, { host }) {
        new Recorder(host, "factory");
        host.removeController(new Recorder(host, "removed"));
        return { [Lifecycle.Mount]: () => void new Recorder(host, "mount") };
      },
      view: () => void calls.push("view"),
    });
    expect(calls).to.eql([
      "factory connected",
      "mount connected",
      "factory update",
      "mount update",
      "view",
    ]);
  });

  it("takes the options of its shadow root", async () => {
    const element = await mount({ shadow: { delegatesFocus: true }, view: () => html`<input />` });
    element.focus();
    expect(element.shadowRoot.activeElement.localName).to.equal("input");
  });

  it("keeps its ARIA and states up to date with no attribute, also where no view reads them", async () => {
    const { store, now } = playground({ level: 1 });
    const element = await mount({
      model: { open: false },
      aria: ({ model }) => ({
        role: "button",
        ariaExpanded: model.open,
        ...(store.model.level && { ariaLevel: store.model.level }),
      }),
      states: ({ model }) => ({ open: model.open }),
    });
    const { role } = element.attachInternals();
    const state = () => {
      const { ariaExpanded, ariaLevel } = element.attachInternals();
      return [ariaExpanded, ariaLevel, element.matches(":state(open)")];
    };
    expect([role, ...state()]).to.eql(["button", "false", "1", false]);
    drive(element).now((draft) => (draft.open = true));
    await tick();
    now((draft) => (draft.level = 0));
    await tick();
    expect([...state(), element.attributes.length]).to.eql(["true", null, true, 0]);
  });

  it("reports an `aria` that throws once, and still renders", async () => {
    const element = await mount({
      model: { n: 0 },
      aria: () => null.role,
      view: (self) => self.model.n,
    });
    drive(element).now((draft) => draft.n++);
    await tick();
    expect([faults.map(({ action }) => action), text(element)]).to.eql([["marea/aria"], "1"]);
  });

  it("shares its internals with a subclass, and takes a class field for a prop's value", async () => {
    const Base = create.element("x-base", {
      model: {},
      props: { size: { type: Number, default: 1 } },
      form: { value: ({ props }) => props.size },
      view: ({ props }) => props.size,
      register: false,
    });
    const tag = freshTag();
    customElements.define(
      tag,
      class extends Base {
        internals = this.attachInternals();
        size = 2;
      },
    );
    const form = place(`<form><${tag} name="size"></${tag}></form>`);
    const element = form.firstChild;
    await tick();
    expect([text(element), element.internals.form, Base.name]).to.have.ordered.members([
      "2",
      form,
      "XBase",
    ]);
    element.size = 3;
    await tick();
    expect([text(element), new FormData(form).get("size")]).to.eql(["3", "3"]);
  });

  it("causes no warning of Lit's with a Node handler, and shows what that changes", async () => {
    const element = await mount({
      model: { n: 0 },
      handlers: ({ produce }) => ({ [Lifecycle.Node]: () => produce((draft) => draft.n++) }),
      view: (self) => self.model.n,
    });
    await mount({ handlers: () => ({ [Lifecycle.Node]() {} }) });
    expect([text(element), logged.warn]).to.eql(["1", []]);
  });

  for (const shadow of [true, false]) {
    it(`keeps its styles in an iframe and back, with shadow: ${shadow}`, async () => {
      const styles = css`
        p.moved {
          margin-left: 7px;
        }
      `;
      const element = await mount({ shadow, styles, view: () => html`<p class="moved"></p>` });
      const margins = [];
      for (const parent of [place("<iframe></iframe>").contentDocument.body, element.parentNode]) {
        parent.append(element);
        await tick();
        margins.push(getComputedStyle(element.renderRoot.querySelector("p")).marginLeft);
      }
      expect(margins).to.eql(["7px", "7px"]);
    });
  }

  it("shows its light DOM once when the page is put back from a snapshot", async () => {
    const tag = define({ shadow: false, view: () => html`<p>view</p>` });
    const box = place(`<div><${tag}><b>given </b></${tag}></div>`);
    for (let round = 0; round < 3; round++) {
      await tick();
      box.innerHTML = `${box.innerHTML}`;
    }
    await tick();
    expect(text(box)).to.equal("given view");
  });
});

describe("StoreWatcher", () => {
  function watching(render) {
    const tag = freshTag();
    customElements.define(
      tag,
      class extends StoreWatcher(LitElement) {
        render = render;
      },
    );
    return place(document.createElement(tag));
  }

  it("has a Lit element render for what it read of a store and its history, and for nothing else", async () => {
    const { store, now } = playground({ n: 0, other: 0 });
    const steps = history(store);
    const drawn = [];
    watching(() => void drawn.push(`${store.model.n} ${steps.canUndo}`));
    for (const key of ["n", "other"]) {
      await tick();
      now((draft) => draft[key]++);
    }
    await tick();
    expect(drawn).to.eql(["0 false", "1 true"]);
  });

  it("loads an entry, lets go of it when removed, and catches up when put back", async () => {
    const { list, rest, client } = world();
    const element = watching(() => list().data?.likes ?? "…");
    await rest();
    expect(text(element)).to.equal("0");
    element.remove();
    await tick();
    expect(client.getQueryCache().getAll()[0].isActive()).to.equal(false);
    list().receive((draft) => draft.likes++);
    place(element);
    await tick();
    expect(text(element)).to.equal("1");
  });
});
