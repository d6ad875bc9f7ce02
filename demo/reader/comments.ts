import { create, each, html, nothing, utils } from "marea";
import { bind, submit } from "marea/forms";

import { type Comment, comments } from "./data.js";
import { standIn } from "./parts.js";
import { posting } from "./posting.js";
import { styles } from "./styles.js";

type Module = {
  Model: { typed: string };
  Props: {
    /** The article that they are about. */
    slug: string;
  };
  Actions: ["type", string];
};

const controller = create.controller<Module>(() => ({ type: utils.set("typed") }));

const row = (comment: Comment, { validate }: ReturnType<typeof comments>) =>
  html`<li class="card ${validate(comment).pending() ? "pending" : ""}">${comment.text}</li>`;

const view = create.view<Module>(({ model, props: { slug }, actions }) => {
  const entry = comments(slug);
  const post = submit(() => {
    posting.dispatch(["post", { slug, text: model.typed }]);
    actions.dispatch(["type", ""]);
  });
  return html`
    <h2>Comments</h2>
    ${entry.data ? nothing : standIn(entry)}
    <ul>
      ${each(entry.data ?? [], (comment) => comment.id, row, entry)}
    </ul>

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
