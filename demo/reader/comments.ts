import { State, create, each, html, nothing, use, utils } from "marea";
import { bind, submit } from "marea/forms";
import { api } from "../common/api.js";
import { type Comment, comments } from "./data.js";
import { faultLine, standIn } from "./parts.js";
import { styles } from "./styles.js";

type Module = {
  Model: { typed: string };
  Props: {
    /** The article that they are about. */
    slug: string;
  };
  Actions: ["type", string] | ["post", { slug: string; text: string }];
};

const controller = create.controller<Module>(
  ({ actions: { io, pending } }) => ({
    type: utils.set("typed"),

    // The row has an id of its own until the list has loaded again, with the server's.
    *post({ slug, text }, { uuid }) {
      yield comments(slug).produce((list) => list.push(pending({ id: uuid, text }, State.Adding)));
      yield* io(({ signal }) => api(`POST /comments/${slug}`, signal, { text }, uuid));
    },
  }),
  { use: { post: [use.queue()] } },
);

const row = (comment: Comment, { validate }: ReturnType<typeof comments>) =>
  html`<li class="card ${validate(comment).pending() ? "pending" : ""}">${comment.text}</li>`;

const view = create.view<Module>(({ model, props: { slug }, actions }) => {
  const entry = comments(slug);
  const post = submit(() => {
    actions.dispatch(["post", { slug, text: model.typed }]);
    actions.dispatch(["type", ""]);
  });
  return html`
    <h2>Comments</h2>
    ${entry.data ? nothing : standIn(entry)}
    <ul>
      ${each(entry.data ?? [], (comment) => comment.id, row, entry)}
    </ul>
    ${faultLine(model.errors.at(-1), actions.dismiss)}
    <form @submit=${post}>
      <input
        aria-label="Your comment"
        placeholder="Add a comment"
        required
        maxlength="500"
        ${bind(model.typed, actions.bound.type)}
      />
      <button>Post</button>
    </form>
  `;
});

/** An article's comments, and a field for another. */
create.element<Module>("reader-comments", {
  model: { typed: "" },
  props: { slug: { default: "" } },
  controller,
  view,
  styles,
});
