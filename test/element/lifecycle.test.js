import { LitElement } from "lit";
import { Lifecycle, Reason, closest, create, html } from "marea";
import {
  define,
  drive,
  expect,
  faults,
  freshTag,
  gate,
  generic,
  itWithGc,
  mount,
  place,
  survivorsOfRemoval,
  text,
  tick,
  warnings,
} from "../support/index.js";

function recording(options) {
  const log = [];
  const note = (name) => (payload) => void log.push(payload ? [name, payload] : name);
  const tag = define({
    handlers: (actions) => ({
      ...generic(actions),
      ...Object.fromEntries(
        ["Mount", "Derive", "Node", "Unmount"].map((name) => [Lifecycle[name], note(name)]),
      ),
    }),
    view: (self) => (log.push("render"), html`${self.props.n}${self.model.count}`),
    ...options,
  });
  return { log, element: place(`<${tag}></${tag}>`) };
}

describe("an element", () => {
  it("is a LitElement that goes through Mount, Derive, render, Node and Unmount", async () => {
    const { log, element } = recording({ props: { n: { default: 1 }, other: { default: 0 } } });
    await element.settled();
    element.n = 2;
    element.n = 3;
    await element.settled();
    element.remove();
    await tick();
    expect(element).to.be.instanceOf(LitElement);
    expect(log).to.eql([
      "Mount",
      ["Derive", { n: undefined, other: undefined }],
      "render",
      ["Node", element],
      ["Derive", { n: 1 }],
      "render",
      "Unmount",
    ]);
  });

  it("paints the skeleton first", async () => {
    const renders = [];
    await mount({
      model: { name: "initial" },
      handlers: ({ io, produce, placeholder }) => ({
        *[Lifecycle.Mount]() {
          yield io(gate().wait);
          return produce((draft) => (draft.name = placeholder(null)));
        },
      }),
      view: (self) => void renders.push([self.model.name, self.validate.name.pending()]),
    });
    expect(renders).to.eql([[null, true]]);
  });

  it("aborts nothing when it is moved", async () => {
    const { log, element } = recording();
    const action = drive(element).slow();
    await tick();
    place("<p></p>").append(element);
    await action.open();
    expect((await action.outcome).status).to.equal("done");
    expect(log.filter((entry) => /mount/i.test(entry))).to.eql(["Mount"]);
  });

  it("aborts its actions when it is removed, keeps its model, and mounts again", async () => {
    const { log, element } = recording({ model: { count: 0 } });
    const { slow, now } = drive(element);
    const parent = element.parentNode;
    now((draft) => (draft.count = 5));
    const add = slow((draft) => (draft.row = {}));
    const edit = slow((draft) => (draft.row.n = draft.count++));
    element.remove();
    const unmounted = { status: "aborted", reason: Reason.Unmounted };
    expect([await add.outcome, await edit.outcome, faults]).to.eql([unmounted, unmounted, []]);
    parent.append(element);
    await element.settled();
    expect(text(element)).to.equal("5");
    expect(log.filter((entry) => /mount/i.test(entry))).to.eql(["Mount", "Unmount", "Mount"]);
  });

  it("aborts a finished Mount's signal on removal, and lets Unmount's effects end", async () => {
    const server = gate();
    let signal;
    const element = await mount({
      handlers: ({ io }) => ({
        [Lifecycle.Mount]: (_, task) => void (signal = task.signal),
        *[Lifecycle.Unmount]() {
          yield* io(server.wait);
        },
      }),
    });
    expect(signal.aborted).to.equal(false);
    element.remove();
    await tick();
    expect([signal.aborted, element.running(Lifecycle.Unmount)]).to.eql([true, true]);
    await server.fail();
    expect(faults.map((fault) => fault.action)).to.eql([Lifecycle.Unmount]);
  });

  itWithGc("is collected once removed, even with a request that never answers", async () => {
    const never = gate();
    const tag = define({
      handlers: ({ io }) => ({
        *[Lifecycle.Mount]() {
          yield* io(never.wait);
        },
        "distributed/ping"() {},
      }),
      view: (self) => html`${self.running()}`,
    });
    expect(await survivorsOfRemoval(tag)).to.equal(0);
    await never.open();
  });

  it("runs its factories once, at first use, and shares no state with its twin", async () => {
    const made = [];
    const tag = define({
      props: { start: { type: Number } },
      model: (props) => (made.push(props.start), { list: [props.start] }),
    });
    document.createElement(tag);
    const first = place(`<${tag} start="1"></${tag}><${tag} start="2"></${tag}>`);
    drive(first).now((draft) => draft.list.push(9));
    await tick();
    expect([made, first.model.list, first.nextSibling.model.list]).to.eql([[1, 2], [1, 9], [2]]);
  });

  it("settles, and takes dispatches, before it has ever been in the page", async () => {
    const element = document.createElement(define({ model: { n: 0 } }));
    drive(element).now((draft) => draft.n++);
    await element.settled();
    expect(element.model.n).to.equal(1);
  });

  it("matches :state(pending) while an action is in flight", async () => {
    const element = await mount({});
    const action = drive(element).slow();
    expect(element.matches(":state(pending)")).to.equal(true);
    await action.open();
    expect(element.matches(":state(pending)")).to.equal(false);
  });

  it("is found by closest() across shadow roots", async () => {
    const inner = define({ view: () => html`<a href="/"><b></b></a>` });
    const outer = await mount({ view: () => document.createElement(inner) });
    const child = outer.shadowRoot.firstElementChild;
    const node = child.shadowRoot.querySelector("b");
    expect([
      closest(node),
      closest(node, outer.localName),
      closest(child),
      closest(outer),
    ]).to.have.ordered.members([child, outer, outer, null]);
  });
});

describe("create.element", () => {
  const options = { model: {}, view: () => "first" };

  it("warns once when the tag is taken, and keeps the first", () => {
    const tag = freshTag();
    const classes = [0, 1, 2].map(() => create.element(tag, options));
    expect(new Set([...classes, customElements.get(tag)]).size).to.equal(1);
    expect(warnings("tag-taken")).to.have.length(1);
  });

  it("defines nothing with register: false, and needs no controller", async () => {
    const tag = freshTag();
    const Element = create.element(tag, { ...options, register: false });
    expect(customElements.get(tag)).to.equal(undefined);
    customElements.define(tag, Element);
    const element = place(new Element());
    await element.settled();
    expect(text(element)).to.equal("first");
  });

  it("refuses bad options by name", () => {
    const attempt = (extra) => () => create.element("x-bad", { ...options, ...extra });
    expect(attempt({ model: { errors: [] } })).to.throw('<x-bad>: the model declares "errors"');
    expect(attempt({ model: [] })).to.throw("plain object");
    expect(attempt({ view: undefined })).to.throw("create.view");
    expect(attempt({ controller: () => ({}) })).to.throw("create.controller");
    expect(attempt({ props: { model: { type: String } } })).to.throw('"model"');
    expect(attempt({ props: { when: { type: Map } } })).to.throw('"when"');
    expect(attempt({ props: { count: Number } })).to.throw('"count"');
  });
});
