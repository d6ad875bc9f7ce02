/** What the list, the article and the comments all draw. */
import { type Fault, type Self, html, nothing } from "marea";
import type { Entry } from "marea/query";
import type { Article, Reader } from "./module.js";

export const likeButton = (
  { slug, title, likes, liked }: Article,
  saving: boolean,
  self: Self<Reader>,
) => html`
  <button
    class="like ${saving ? "pending" : ""}"
    aria-pressed=${liked}
    aria-label="Like “${title}”, ${likes} so far"
    @click=${() => self.actions.dispatch(["like", { slug, liked: !liked }])}
  >
    ${liked ? "♥" : "♡"} ${likes}
  </button>
`;

/** Stands in for an entry that has no data. */
export const standIn = ({ error, invalidate }: Pick<Entry<unknown>, "error" | "invalidate">) =>
  error
    ? html`<p class="fault" role="alert">
        ${error.message} <button @click=${invalidate}>Try again</button>
      </p>`
    : html`<p class="skeleton" role="status" aria-label="Loading"></p>`;

export const faultLine = (fault: Fault | undefined, dismiss: () => void) =>
  fault
    ? html`<p class="fault" role="alert">
        ${fault.message} <button @click=${fault.retry}>Retry</button>
        <button @click=${() => dismiss()}>Dismiss</button>
      </p>`
    : nothing;
