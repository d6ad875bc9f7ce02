import { join } from "node:path";
import { root } from "../../tools.js";
import { contents, slug } from "../pages.js";
import { base, output, staged } from "../places.js";

/** All three parts, with the pages of the one that the reader is in. */
const sidebarFor = (current) => [
  { text: "Overview", link: "/overview" },
  ...contents.map((part) => {
    const items = part.pages.map(({ title, name }) => ({ text: title, link: `/${name}` }));
    return part === current
      ? { text: part.title, items }
      : { text: part.title, link: items[0].link };
  }),
];

const sidebars = contents.flatMap((part) =>
  part.pages.map(({ name }) => [`/${name}`, sidebarFor(part)]),
);

export default {
  title: "Marea",
  description: "Web Components on Lit with optimistic updates that are right by construction.",
  base,
  srcDir: staged,
  srcExclude: ["public/**"],
  outDir: output,
  cacheDir: join(staged, "../cache"),
  head: [["link", { rel: "icon", href: `${base}logo.svg` }]],
  markdown: {
    anchor: { slugify: slug },
    theme: { light: "github-light-high-contrast", dark: "github-dark-high-contrast" },
  },
  vue: { template: { compilerOptions: { isCustomElement: (tag) => tag.startsWith("home-") } } },
  vite: {
    resolve: {
      alias: [
        { find: /^(marea(\/\w+)?|lit)$/, replacement: join(root, "dist/marea.all.module.js") },
      ],
    },
    build: { target: "es2022", chunkSizeWarningLimit: 1500 },
  },
  themeConfig: {
    logo: { src: "/logo.svg", alt: "" },
    search: {
      provider: "local",
      options: {
        miniSearch: {
          searchOptions: {
            // VitePress sends this function to the browser as text, so it can use nothing around it.
            boostDocument(id, _term, { title = "" } = {}) {
              const query = document.querySelector("#localsearch-input")?.value.trim();
              const names = title.split(/, | and /);
              if (id.includes("/reference/") && names.includes(query)) return 1e6;
              if (id.includes(`/${query?.toLowerCase()}`) && !id.includes("/reference/"))
                return 1000;
              // Someone who searches for anything but a name is most often looking for a guide.
              return /\/(learn|how-to)\//.test(id) ? 12 : 1;
            },
          },
        },
      },
    },
    outline: [2, 3],
    nav: [
      ...contents.map(({ title, pages }) => ({
        text: title,
        link: `/${pages[0].name}`,
        activeMatch: `^/${slug(title)}/`,
      })),
      { text: "Playground", link: "/playground" },
    ],
    sidebar: { ...Object.fromEntries(sidebars), "/": sidebarFor(contents[0]) },
  },
};
