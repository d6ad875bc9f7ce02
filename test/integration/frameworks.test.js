import { html } from "marea";
import { React, Vue, createRoot, flushSync } from "../support/frameworks.bundle.js";
import { afterTest, define, expect, place, text, tick } from "../support/index.js";

const tag = define({
  props: { user: { type: Object }, maxItems: { type: Number, default: 0 } },
  model: (props) => ({ first: props.user.name }),
  handlers: ({ emit }, self) => ({ pick: () => emit("user-pick", self.props.user) }),
  view: (self) => html`${self.model.first} ${self.props.user.name} ${self.props.maxItems}`,
});

const FRAMEWORKS = {
  "React 19"(box, onPick) {
    const root = createRoot(box);
    afterTest(() => root.unmount());
    expect(React.version).to.match(/^19\./);
    return (user) =>
      flushSync(() =>
        root.render(React.createElement(tag, { user, maxItems: 3, "onuser-pick": onPick })),
      );
  },
  "Vue 3"(box, onPick) {
    afterTest(() => Vue.render(null, box));
    expect(Vue.version).to.match(/^3\./);
    return (user) => Vue.render(Vue.h(tag, { user, maxItems: 3, onUserPick: onPick }), box);
  },
};

for (const [name, start] of Object.entries(FRAMEWORKS)) {
  describe(`in ${name}`, () => {
    it("objects go in as properties and events come out", async () => {
      const box = place("<div></div>");
      const picked = [];
      const show = start(box, (event) => picked.push(event.detail));
      const grace = { name: "Grace" };
      show({ name: "Ada" });
      show(grace);
      await tick();
      const element = box.firstElementChild;
      element.dispatch(["pick"]);
      expect([text(element), element.getAttributeNames()]).to.eql(["Ada Grace 3", []]);
      expect(picked).to.have.ordered.members([grace]);
    });
  });
}
