import { type MareaElement, type Self, create, each, html, nothing, use } from "marea";
import { api } from "../common/api.js";
import "./comments.js";
import { article, feed } from "./data.js";
import { type Article, type Reader, TAGS } from "./module.js";
import { faultLine, likeButton, standIn } from "./parts.js";
import { failedPosts } from "./posting.js";
import { styles } from "./styles.js";

const controller = create.controller<Reader>(
  ({ actions: { io, pending } }) => ({
    // The article and every list that has it change together, and go back together.
    *like({ slug, liked }) {
      const set = (row: Article | null): void => {
        if (row?.slug !== slug || row.liked === liked) return;
        row.liked = liked;
        row.likes = pending(row.likes + (liked ? 1 : -1));
      };
      yield article(slug).produce(set);
      yield feed.produce(({ pages }) => pages.forEach((page) => page.articles.forEach(set)));
      yield* io(({ signal }) => api(`PUT /likes/${slug}`, signal, { liked }));
    },
  }),
  { use: { like: [use.queue()] } },
);

const tagLink = (tag: string, current?: string) =>
  html`<a class="tag" href="/reader${tag && `?tag=${tag}`}" aria-current=${tag === current}
    >${tag || "all"}</a
  >`;

const row = (item: Article, entry: ReturnType<typeof feed>, self: Self<Reader>) => html`
  <li class="card">
    <h2><a href="/reader/${item.slug}">${item.title}</a></h2>
    <p>${item.summary}</p>
    <footer>
      ${tagLink(item.tag)} ${likeButton(item, entry.validate(item).likes.pending(), self)}
    </footer>
  </li>
`;

function list(self: Self<Reader>) {
  const { tag, from } = self.props;
  const entry = feed(tag, from);
  const pages = entry.data?.pages;
  const items = pages?.flatMap((page) => page.articles) ?? [];
  // It is a link, so that it works with JavaScript off too.
  const next = `/reader?${new URLSearchParams({ tag, from: String(pages?.at(-1)?.next) })}`;
  const more = (event: Event): void => {
    event.preventDefault();
    entry.more();
  };
  return html`
    <h1>Notes on the sea</h1>
    <nav aria-label="Tags">${["", ...TAGS].map((name) => tagLink(name, tag))}</nav>
    ${pages ? nothing : standIn(entry)}
    <ul>
      ${each(items, (item) => item.slug, row, entry, self)}
    </ul>
    ${pages && entry.error ? html`<p class="card" role="alert">Could not load more. ${entry.error.message}</p>` : nothing}
    ${entry.hasMore ? html`<a class="more" href=${next} @click=${more}>More articles</a>` : nothing}
  `;
}

function detail(self: Self<Reader>) {
  const entry = article(self.props.slug);
  const { data, validate } = entry;
  const back = html`<nav aria-label="Back"><a class="tag" href="/reader">← All articles</a></nav>`;
  if (data === null)
    return html`${back}
      <h1>There is no such article.</h1>`;
  return html`
    ${back}
    ${
      data
        ? html`<article class="card">
            <h1>${data.title}</h1>
            <p>${data.summary}</p>
            <p class="body">${data.body}</p>
            <footer>
              ${tagLink(data.tag)} ${likeButton(data, validate(data).likes.pending(), self)}
            </footer>
          </article>`
        : standIn(entry)
    }
    ${entry.error && !data ? nothing : html`<reader-comments slug=${self.props.slug}></reader-comments>`}
  `;
}

/** A paged list of articles, or one of them. A like shows in both at once. */
create.element<Reader>("reader-page", {
  model: {},
  props: { slug: { default: "" }, tag: { default: "" }, from: { default: 0 } },
  controller,
  view: (self) => html`
    ${faultLine(self.model.errors.at(-1), self.actions.dismiss)} ${failedPosts()}
    ${self.props.slug ? detail(self) : list(self)}
  `,
  styles,
});

declare global {
  interface HTMLElementTagNameMap {
    "reader-page": MareaElement<Reader>;
  }
}
