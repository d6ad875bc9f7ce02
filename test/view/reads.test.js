import { LitElement } from "lit";
import { repeat } from "lit/directives/repeat.js";
import { html, select } from "marea";
import { toolkit } from "../support/peers.bundle.js";
import {
  define,
  drive,
  expect,
  itWithGc,
  mount,
  playground,
  survivorsOfRemoval,
  text,
  tick,
} from "../support/index.js";

/** An element, and `after`, which tells how many renders a change caused. */
async function counting(view, options) {
  let renders = 0;
  let pending;
  const element = await mount({
    model: { a: 0, b: 0 },
    view: (self) => (renders++, (pending = self.actions.pending), view(self)),
    ...options,
  });
  const after = async (change) => {
    renders = 0;
    change();
    await tick();
    return renders;
  };
  return { element, after, pending, ...drive(element) };
}

describe("a view", () => {
  it("runs once for the changes of one tick, and not for keys that it has not read", async () => {
    const { after, now } = await counting((self) => self.model.a);
    expect(await after(() => [1, 2, 3].forEach(() => now((draft) => draft.a++)))).to.equal(1);
    expect(await after(() => now((draft) => draft.b++))).to.equal(0);
  });

  it("runs for a prop, a validate answer or a running answer only when that changes", async () => {
    const { element, after, slow, pending } = await counting(
      (self) => html`${self.props.used}${self.validate.a.pending()}${self.running("other")}`,
      { props: { used: {}, unused: {} } },
    );
    expect(await after(() => (element.unused = "x"))).to.equal(0);
    expect(await after(() => (element.used = "x"))).to.equal(1);
    expect(await after(() => slow((draft) => (draft.b = pending(1))))).to.equal(0);
    expect(await after(() => slow((draft) => (draft.a = pending(1))))).to.equal(1);
    expect(await after(() => slow((draft) => (draft.a = pending(2))))).to.equal(0);
  });

  it("follows what is running", async () => {
    const { element, slow } = await counting((self) => `${self.running("slow")}`);
    const action = slow();
    await tick();
    expect(text(element)).to.equal("true");
    await action.open();
    expect(text(element)).to.equal("false");
  });

  it("follows a key that the model gains, and reads made inside a directive", async () => {
    const { element, now } = await counting(
      (self) => html`${self.model.extra}${repeat([0], () => self.model.b)}`,
    );
    now((draft) => (draft.extra = "x"));
    await tick();
    now((draft) => draft.b++);
    await tick();
    expect(text(element)).to.equal("x1");
  });

  it("gives a listener that closed over the model the current values", async () => {
    let seen;
    const { element, now } = await counting(
      ({ model }) =>
        html`<p @click=${() => (seen = [model.b, structuredClone(model), { ...model }])}></p>`,
    );
    now((draft) => draft.b++);
    await tick();
    element.shadowRoot.querySelector("p").click();
    const model = { a: 0, b: 1, errors: [] };
    expect(seen).to.eql([1, model, model]);
  });

  it("keeps a Lit child and a Marea child fresh that were handed the model and validate", async () => {
    const show = ({ data, marks }) => `${data.b} ${marks.a.pending()}`;
    customElements.define(
      "x-lit-child",
      class extends LitElement {
        static properties = { data: {}, marks: {} };
        render() {
          return show(this);
        }
      },
    );
    define({
      tag: "x-marea-child",
      props: { data: { type: Object }, marks: { type: Object } },
      view: (self) => show(self.props),
    });
    const { element, now, slow, pending } = await counting(
      (self) =>
        html` <x-lit-child .data=${self.model} .marks=${self.validate}></x-lit-child>
          <x-marea-child .data=${self.model} .marks=${self.validate}></x-marea-child>`,
    );
    const shown = async () => (await tick(), [...element.shadowRoot.children].map(text));
    now((draft) => draft.b++);
    expect(await shown()).to.eql(["1 false", "1 false"]);
    slow((draft) => (draft.a = pending(0)));
    expect(await shown()).to.eql(["1 true", "1 true"]);
    now((draft) => draft.b++);
    expect(await shown()).to.eql(["2 true", "2 true"]);
  });

  it("runs when requestUpdate is called, as a reactive controller does", async () => {
    const { element, after } = await counting(() => "");
    expect(await after(() => element.requestUpdate())).to.equal(1);
  });

  it("keeps markup in the model as text", async () => {
    const { element } = await counting(
      (self) => html`<p title=${self.model.a}>${self.model.a}</p>`,
      { model: { a: '"><img src=x>' } },
    );
    expect([text(element), element.shadowRoot.querySelector("img")]).to.eql([
      '"><img src=x>',
      null,
    ]);
  });
});

describe("a view that reads a store", () => {
  it("runs only for what it read, marks included", async () => {
    const shared = playground({ a: 0, b: 0, c: 0 });
    const { after } = await counting(
      () => html`${shared.store.model.a}${shared.store.validate.b.pending()}`,
    );
    expect(await after(() => shared.now((draft) => draft.a++))).to.equal(1);
    expect(await after(() => shared.now((draft) => draft.b++))).to.equal(0);
    expect(await after(() => shared.slow((draft) => (draft.c = shared.pending(1))))).to.equal(0);
    expect(await after(() => shared.slow((draft) => (draft.b = shared.pending(1))))).to.equal(1);
  });

  it("stops when it is removed, and catches up when it is back", async () => {
    const shared = playground({ n: 0 });
    const { element, after } = await counting(() => shared.store.model.n);
    const parent = element.parentNode;
    await after(() => element.remove());
    expect(await after(() => shared.now((draft) => draft.n++))).to.equal(0);
    await after(() => parent.append(element));
    await after(() => shared.now((draft) => draft.n++));
    expect(text(element)).to.equal("2");
  });

  itWithGc("is collected while the store lives", async () => {
    const { store, now } = playground({ n: 0 });
    const tag = define({
      view: () =>
        html`${store.model.n}${store.validate.n.pending()}${select(store, (model) => model.n)}`,
    });
    expect(await survivorsOfRemoval(tag)).to.equal(0);
    expect((await now((draft) => draft.n++)).status).to.equal("done");
  });

  it("runs for select() only when the selected value changes", async () => {
    const shared = playground({ list: [1] });
    const sameLength = (a, b) => a.length === b.length;
    const { after } = await counting(() =>
      select(shared.store, (model) => model.list.filter(Boolean), sameLength),
    );
    expect(await after(() => shared.now((draft) => draft.list.push(0)))).to.equal(0);
    expect(await after(() => shared.now((draft) => draft.list.push(2)))).to.equal(1);
  });

  it("can select() from a Redux Toolkit store", async () => {
    const { reducer, actions } = toolkit.createSlice({
      name: "counts",
      initialState: { a: 0, b: 0 },
      reducers: { bump: (state, { payload }) => void state[payload]++ },
    });
    const redux = toolkit.configureStore({ reducer });
    const { element, after } = await counting(() => select(redux, (state) => state.a));
    expect(await after(() => redux.dispatch(actions.bump("b")))).to.equal(0);
    expect(await after(() => redux.dispatch(actions.bump("a")))).to.equal(1);
    expect(text(element)).to.equal("1");
    expect(() => select({}, () => 0)).to.throw("Redux store");
  });
});
