import { Refusal, requireText } from "./refusal.js";

const PAGE = 5;
/** A tag, a title, a summary and the rest of the text. */
const SEED = [
  [
    "tides",
    "Why there are two tides a day",
    "The sea bulges on both sides of the Earth.",
    "The Moon pulls hardest on the water nearest to it, and least on the water farthest away. A harbour passes through both bulges as the Earth turns.",
  ],
  [
    "charts",
    "What chart datum means",
    "Depths are measured from a tide that seldom comes.",
    "Add the height of the tide to the depth on the chart, and you have the water that is there now. A drying height is taken away instead.",
  ],
  [
    "weather",
    "Pressure moves the sea",
    "A high glass makes a low tide lower.",
    "Tables assume average pressure. Each hectopascal above it holds the sea down by about a centimetre.",
  ],
  [
    "tides",
    "Springs and neaps",
    "The range swells and shrinks every fortnight.",
    "Near new and full moon the Sun pulls in line with the Moon, and the tide runs farther and faster. Near the quarters they pull across each other.",
  ],
  [
    "tides",
    "The rule of twelfths",
    "A way to guess the height between high and low water.",
    "In six hours the tide moves one, two, three, three, two and one twelfths of its range. It holds only where the curve is smooth.",
  ],
  [
    "charts",
    "Reading a tidal diamond",
    "A letter on the chart points to a table of streams.",
    "Each row gives the set and the rate for one hour before or after high water, at springs and at neaps.",
  ],
  [
    "weather",
    "Wind against tide",
    "A mild breeze can raise a steep sea.",
    "A stream that runs into the waves shortens them and stands them up. Wait for it to turn before you round a headland.",
  ],
  [
    "tides",
    "Slack water",
    "The stream does not always rest at high water.",
    "In a channel it may run on for hours after the level has turned. Look up the stream, and not just the height.",
  ],
  [
    "charts",
    "A mile is a minute",
    "Take distances from the side of the chart.",
    "One minute of latitude is about one nautical mile. The scale along the top shrinks towards the poles, so it will not do.",
  ],
  [
    "weather",
    "The sea breeze",
    "On a warm day the wind comes ashore by noon.",
    "The land heats faster than the water, its air rises, and cooler air flows in beneath. It dies away towards evening.",
  ],
  [
    "tides",
    "Fifty minutes later",
    "High water slips a little each day.",
    "The Moon moves on while the Earth turns, so a harbour needs about fifty minutes more to face it again.",
  ],
  [
    "charts",
    "Leading lines",
    "Two marks in line keep you in the channel.",
    "If the nearer mark drifts to the left of the farther one, you are too far to the right. No instrument is needed.",
  ],
];

/** The reader's routes. They know nothing of the client: the server makes the ids, and echoes none. */
export function readerRoutes() {
  const articles = SEED.map(([tag, title, summary, body], i) => {
    const slug = title.toLowerCase().replaceAll(" ", "-");
    return { slug, tag, title, summary, body, likes: (i * 7) % 10, liked: false };
  });
  const comments = [{ id: 1, slug: articles[0].slug, text: "The far bulge always puzzled me." }];

  const find = (slug) => {
    const article = articles.find((article) => article.slug === slug);
    if (!article) throw new Refusal(404, "There is no such article.");
    return article;
  };

  return {
    "GET /api/articles": ({ query }) => {
      const found = articles.filter(({ tag }) => !query.get("tag") || tag === query.get("tag"));
      const next = Number(query.get("from")) + PAGE;
      return { articles: found.slice(next - PAGE, next), next: next < found.length ? next : null };
    },

    "GET /api/articles/*": ({ part }) => find(part),

    "PUT /api/likes/*": ({ part, body }) => {
      const article = find(part);
      article.likes += Boolean(body.liked) - article.liked;
      article.liked = Boolean(body.liked);
      return {};
    },

    "GET /api/comments/*": ({ part }) => comments.filter(({ slug }) => slug === part),

    "POST /api/comments/*": ({ part, body }) => {
      const text = requireText(body.text, "comment", 500);
      comments.push({ id: comments.length + 1, slug: find(part).slug, text });
      return {};
    },
  };
}
