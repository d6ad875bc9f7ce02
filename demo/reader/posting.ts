/** Posts comments. It is a store, so that a request and its failure outlast the article's element. */
import { type Fault, State, create, html, use } from "marea";
import { api } from "../common/api.js";
import { comments } from "./data.js";

type Post = { slug: string; text: string };
type Module = { Model: object; Actions: ["post", Post] };

export const posting = create.store<Module>({
  model: {},
  controller: create.controller<Module>(
    ({ actions: { io, pending } }) => ({
      // The row has an id of its own until the list has loaded again, with the server's.
      *post({ slug, text }, { uuid }) {
        yield comments(slug).produce((list) =>
          list.push(pending({ id: uuid, text }, State.Adding)),
        );
        yield* io(({ signal }) => api(`POST /comments/${slug}`, signal, { text }, uuid));
      },
    }),
    { use: { post: [use.queue()] } },
  ),
});

const failedPost = (fault: Fault) => html`
  <p class="fault" role="alert">
    Your comment “${(fault.payload as Post).text}” was not posted. ${fault.message}
    <button @click=${fault.retry}>Retry</button>
    <button @click=${() => posting.dismiss(fault)}>Discard</button>
  </p>
`;

export const failedPosts = () => posting.model.errors.map(failedPost);
