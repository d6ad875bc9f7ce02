import { ContextConsumer, ContextProvider, createContext } from "@lit/context";
import { LitElement } from "lit";
import { Lifecycle, html } from "marea";
import { define, drive, expect, faults, freshTag, place, text, tick } from "../support/index.js";

const theme = createContext(Symbol("theme"));
const provider = (value, tag) =>
  define({
    tag,
    model: { theme: value },
    provide: [[theme, (self) => self.model.theme]],
    view: () => html`<slot></slot>`,
  });
const consumer = (options) =>
  define({ consume: { theme }, view: (self) => self.context.theme ?? "none", ...options });

describe("context", () => {
  it("reaches Mount, Derive and the view, and follows the provider", async () => {
    const log = [];
    const outer = provider("dark");
    const inner = consumer({
      handlers: (_, self) => ({
        [Lifecycle.Mount]: () => void log.push(self.context.theme),
        [Lifecycle.Derive]: (previous) => void log.push(previous),
      }),
    });
    const element = place(`<${outer}><${inner}></${inner}></${outer}>`);
    await tick();
    drive(element).now((draft) => (draft.theme = "light"));
    await tick();
    expect([text(element.firstChild), log]).to.eql([
      "light",
      ["dark", { theme: undefined }, { theme: "dark" }],
    ]);
  });

  it("arrives when the provider is defined after its consumer, also between it and another", async () => {
    const [far, near, inner] = [freshTag(), freshTag(), consumer()];
    const element = place(
      `<${far}><${near}><${inner}></${inner}></${near}></${far}>`,
    ).querySelector(inner);
    const seen = [];
    for (const step of [() => {}, () => provider("far", far), () => provider("near", near)]) {
      step();
      await tick();
      seen.push(text(element));
    }
    expect(seen).to.eql(["none", "far", "near"]);
  });

  it("changes when the element moves to another provider, or away from any", async () => {
    const [a, b, inner] = [provider("a"), provider("b"), consumer()];
    const first = place(`<${a}><${inner}></${inner}></${a}><${b}></${b}>`);
    const element = first.firstChild;
    first.nextSibling.append(element);
    drive(first).now((draft) => (draft.theme = "stale"));
    await tick();
    expect(text(element)).to.equal("b");
    first.after(element);
    await tick();
    expect(text(element)).to.equal("none");
  });

  it("passes to and from plain Lit elements, and runs no view that has not read it", async () => {
    const tag = freshTag();
    customElements.define(
      tag,
      class extends LitElement {
        consumer = new ContextConsumer(this, { context: theme, subscribe: true });
        provider = new ContextProvider(this, { context: theme, initialValue: "lit" });
      },
    );
    let renders = 0;
    const [outer, reads, ignores] = [
      provider("marea"),
      consumer(),
      consumer({ view: () => void renders++ }),
    ];
    const lit = place(
      `<${outer}><${tag}><${reads}></${reads}><${ignores}></${ignores}></${tag}></${outer}>`,
    ).firstChild;
    await tick();
    lit.provider.setValue("changed");
    await tick();
    expect([lit.consumer.value, text(lit.firstChild), renders]).to.eql(["marea", "changed", 1]);
  });

  it("reports once a provider's function that throws, and the element still renders", async () => {
    const tag = define({
      provide: [[theme, (self) => self.model.missing.theme]],
      view: () => "alive",
    });
    const element = place(`<${tag}></${tag}>`);
    await tick();
    expect([text(element), faults.map((fault) => fault.action)]).to.eql([
      "alive",
      ["marea/provide"],
    ]);
  });
});
