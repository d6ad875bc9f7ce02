export const TAGS = ["tides", "charts", "weather"];

export interface Article {
  slug: string;
  tag: string;
  title: string;
  summary: string;
  body: string;
  likes: number;
  liked: boolean;
}

export type Reader = {
  Model: object;
  Props: {
    /** The article to show. With none, the list shows. */
    slug: string;
    /** The tag that the list is limited to. */
    tag: string;
    /** How many articles the list skips. */
    from: number;
  };
  Actions: ["like", Pick<Article, "slug" | "liked">];
};

/** What an address asks for. */
export function placeOf(slug: string | undefined, search: string): Reader["Props"] {
  const query = new URLSearchParams(search);
  return { slug: slug ?? "", tag: query.get("tag") ?? "", from: Number(query.get("from")) || 0 };
}
