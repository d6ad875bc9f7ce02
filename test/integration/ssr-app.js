/** Elements that `ssr.node.js` renders on the server, and then hydrates. */
import { Lifecycle, create, css, each, html, use } from "marea";
import { bind } from "marea/forms";

export const effects = [];
let answer;
const answered = new Promise((resolve) => (answer = resolve));
Object.assign(globalThis, { effects, answer });

const styles = create.styles({
  title: css`
    margin-left: 7px;
  `,
});
const row = (tag, self) => html`<li>${tag}${self.model.suffix}</li>`;

create.element("x-user", {
  props: { userId: { type: Number, default: 0 }, tags: { type: Array, default: [] } },
  model: ({ tags }) => ({ name: "", label: "", tags, suffix: "", streamed: "no" }),
  styles,
  controller: create.controller(
    (self) => {
      const { io, produce, placeholder, dispatch } = self.actions;
      return {
        *[Lifecycle.Mount]() {
          yield produce((draft) => (draft.name = placeholder("skeleton")));
          const name = yield* io(() => (effects.push(`load ${self.props.userId}`), answered));
          return produce((draft) => (draft.name = name));
        },
        [Lifecycle.Derive]() {
          dispatch(["stream"]);
          dispatch(["distributed/seen"], { retain: true });
          return produce((draft) => (draft.label = `#${self.props.userId}`));
        },
        async *stream() {
          effects.push(`stream ${self.props.userId}`);
          yield produce((draft) => (draft.streamed = "yes"));
        },
        poll() {},
        edit: (recipe) => produce(recipe),
      };
    },
    { use: { poll: [use.poll(60_000)], stream: [use.timeout(60_000)] } },
  ),
  view: (self) => html`
    <h2 class=${styles.title}>
      ${self.model.label} ${self.model.name} ${self.validate.name.pending()} ${self.model.streamed}
    </h2>
    <ul>
      ${each(self.model.tags, (tag) => tag, row, self)}
    </ul>
    <input ${bind(self.model.label, () => {})} />
  `,
});

create.element("x-page", {
  model: { tags: ["a", "b", "c"] },
  view: (self) => html`<x-user .userId=${2} .tags=${self.model.tags}></x-user>`,
});

create.element("x-light", {
  model: {},
  shadow: false,
  form: { value: () => "value" },
  view: () => html`<p>light</p>`,
});
