import { Boundary, Lifecycle, each, html } from "marea";
import { drive, expect, faults, generic, mount, text, tick } from "../support/index.js";

const name = (user) => user.name;
const recover = (draft, meta) => {
  draft.user = { name: "Grace" };
  meta.boundary = Boundary.Default;
};

async function broken(options) {
  const element = await mount({ model: { user: { name: "Ada" }, n: 0 }, ...options });
  drive(element).now((draft) => (draft.user = null));
  await element.settled();
  return element;
}

describe("a view that throws", () => {
  for (const [where, content] of [
    ["itself", (self) => name(self.model.user)],
    ["in a row", (self) => each([self.model.user], () => 0, name)],
  ]) {
    it(`${where} shows its fallback, reports once, and recovers`, async () => {
      const element = await broken({
        view: (self) =>
          self.boundary.is(Boundary.Error)
            ? html`Sorry ${self.model.n}`
            : html`<p>${content(self)}</p>`,
      });
      drive(element).now((draft) => draft.n++);
      await element.settled();
      expect([text(element), faults.length, element.model.errors.length]).to.eql(["Sorry 1", 1, 1]);
      drive(element).now(recover);
      await element.settled();
      expect([text(element), faults.length]).to.eql(["Grace", 1]);
    });
  }

  it("keeps the last good DOM when it has no fallback", async () => {
    const element = await broken({
      view: (self) => html`${self.model.n} ${name(self.model.user)}`,
    });
    drive(element).now((draft) => draft.n++);
    await element.settled();
    expect([text(element), faults.length]).to.eql(["0 Ada", 1]);
    drive(element).now(recover);
    await element.settled();
    expect(text(element)).to.equal("1 Grace");
  });

  it("is tried again by its fault's retry()", async () => {
    const element = await broken({
      view: (self) => (self.boundary.is(Boundary.Error) ? "Sorry" : name(self.model.user)),
    });
    drive(element).now((draft) => (draft.user = { name: "Grace" }));
    await faults[0].retry();
    await element.settled();
    expect([text(element), element.model.errors]).to.eql(["Grace", []]);
  });

  it("does not loop when the error handler recovers without mending anything", async () => {
    await broken({
      handlers: (actions) => ({
        ...generic(actions),
        [Lifecycle.Error]: () => actions.produce((_, meta) => (meta.boundary = Boundary.Default)),
      }),
      view: (self) => name(self.model.user),
    });
    await tick();
    expect(faults).to.have.length(1);
  });

  it("is not recovered again by a replay", async () => {
    const element = await mount({
      model: { user: { name: "Ada" }, n: 0 },
      view: (self) => (self.boundary.is(Boundary.Error) ? "Sorry" : name(self.model.user)),
    });
    const { slow, now } = drive(element);
    const first = slow(undefined, (draft) => draft.n++);
    now(recover);
    now((draft) => (draft.user = null));
    await tick();
    await first.open();
    expect([text(element), faults.length]).to.eql(["Sorry", 1]);
  });
});
