import { css, html, use } from "marea";
import "marea/hot";
import {
  define,
  expect,
  fakeClock,
  freshTag,
  place,
  text,
  tick,
  warnings,
} from "../support/index.js";

function version(tag, step, options) {
  define({
    tag,
    model: { n: 0, [`new${step}`]: step },
    handlers: ({ produce }) => ({ add: () => produce((draft) => (draft.n += step)) }),
    styles: css`
      p {
        margin-top: ${step}px;
      }
    `,
    view: (self) => html`<p>v${step}: ${self.model.n} ${self.model[`new${step}`]}</p>`,
    ...options,
  });
}

describe("marea/hot", () => {
  for (const shadow of [true, false]) {
    it(`swaps controller, view and styles and keeps the model, with shadow: ${shadow}`, async () => {
      const tag = freshTag();
      version(tag, 1, { shadow });
      const element = place(`<${tag}></${tag}>`);
      element.dispatch(["add"]);
      await tick();
      version(tag, 10, { shadow });
      element.dispatch(["add"]);
      await tick();
      const { marginTop } = getComputedStyle(element.renderRoot.querySelector("p"));
      expect([text(element), marginTop, warnings("tag-taken")]).to.eql(["v10: 11 10", "10px", []]);
    });
  }

  it("reaches an element that was out of the page, and stops the old middleware", async () => {
    const clock = fakeClock();
    const tag = freshTag();
    version(tag, 1, { use: { add: [use.poll(10)] } });
    const [away, here] = [place(`<${tag}></${tag}>`), place(`<${tag}></${tag}>`)];
    await clock.advance(10);
    away.remove();
    await tick();
    version(tag, 2);
    place(away);
    await clock.advance(10);
    expect([text(away), text(here), clock.timers()]).to.eql(["v2: 1 2", "v2: 1 2", 0]);
  });

  it("asks for a reload when the props have changed", () => {
    const tag = freshTag();
    version(tag, 1);
    version(tag, 2, { props: { added: {} } });
    expect(warnings("hot-reload")).to.have.length(1);
  });

  it("takes a prop's new default and new methods, and keeps a value that was given", async () => {
    const tag = freshTag();
    const sized = (size) => ({
      props: { size: { default: size } },
      methods: { which: () => size },
    });
    version(tag, 1, sized(1));
    const elements = [place(`<${tag}></${tag}>`), place(`<${tag} size="9"></${tag}>`)];
    await tick();
    version(tag, 2, sized(2));
    elements.push(place(`<${tag}></${tag}>`));
    expect([elements.map(({ size }) => size), elements[0].which()]).to.eql([[2, 9, 2], 2]);
  });
});
