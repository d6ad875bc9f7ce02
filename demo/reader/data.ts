import { IoError } from "marea";
import { resource } from "marea/query";
import { api } from "../common/api.js";
import type { Article } from "./module.js";

type Page = { articles: Article[]; next: number | null };
export type Comment = { id: number | string; text: string };

export const feed = resource.infinite((tag: string, from: number) => ({
  queryKey: ["feed", tag, from],
  queryFn: ({ signal, pageParam }) =>
    api<Page>(`GET /articles?tag=${encodeURIComponent(tag)}&from=${pageParam}`, signal),
  initialPageParam: from,
  getNextPageParam: (last: Page) => last.next,
}));

function nullIfMissing(error: unknown): null {
  if (error instanceof IoError && error.type === 404) return null;
  throw error;
}

/** An unknown article is `null`. That is data, so the server can put its message in the HTML. */
export const article = resource((slug: string) => ({
  queryKey: ["article", slug],
  queryFn: ({ signal }) => api<Article>(`GET /articles/${slug}`, signal).catch(nullIfMissing),
}));

export const comments = resource((slug: string) => ({
  queryKey: ["comments", slug],
  queryFn: ({ signal }) => api<Comment[]>(`GET /comments/${slug}`, signal),
}));
