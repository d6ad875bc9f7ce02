import { create, css, html } from "marea";
import { define, expect, mount, place, tick } from "../support/index.js";

const styles = create.styles({
  card: css`
    padding: 7px;
    & b {
      margin-left: 3px;
    }
  `,
});
const view = () => html`<p class=${styles.card}><b></b></p>`;
const measure = (root) => [
  getComputedStyle(root.querySelector("p")).paddingTop,
  getComputedStyle(root.querySelector("b")).marginLeft,
];

describe("styles", () => {
  it("become classes, with nesting, alone or among Lit's", async () => {
    expect(measure((await mount({ styles, view })).shadowRoot)).to.eql(["7px", "3px"]);
    const mixed = await mount({
      styles: [
        [styles],
        css`
          b {
            margin-left: 5px !important;
          }
        `,
      ],
      view,
    });
    expect(measure(mixed.shadowRoot)).to.eql(["7px", "5px"]);
  });

  it("apply in the light DOM, along with the page's, in whichever root the element is", async () => {
    const tag = define({ shadow: false, styles, view });
    const element = place(
      `<${tag}></${tag}><style>${tag} b { margin-left: 9px !important }</style>`,
    );
    await tick();
    expect([element.shadowRoot, measure(element)]).to.eql([null, ["7px", "9px"]]);
    place("<div></div>").attachShadow({ mode: "open" }).append(element);
    expect(measure(element)).to.eql(["7px", "3px"]);
  });

  it("name the key that is not a css template", () => {
    expect(() => create.styles({ card: "padding: 0" })).to.throw('"card"');
  });
});
