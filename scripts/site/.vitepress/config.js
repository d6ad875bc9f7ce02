import { join } from "node:path";
import { root } from "../../tools.js";
import { contents, slug } from "../pages.js";
import { base, output, staged } from "../places.js";

export default {
  title: "Marea",
  description: "Web Components on Lit with optimistic updates that are right by construction.",
  base,
  srcDir: staged,
  srcExclude: ["public/**"],
  outDir: output,
  cacheDir: join(staged, "../cache"),
  head: [["link", { rel: "icon", href: "data:," }]],
  markdown: { anchor: { slugify: slug } },
  vue: { template: { compilerOptions: { isCustomElement: (tag) => tag.endsWith("-list") } } },
  vite: {
    resolve: {
      alias: [{ find: /^(marea|lit)$/, replacement: join(root, "dist/marea.all.module.js") }],
    },
    build: { target: "es2022", chunkSizeWarningLimit: 1500 },
  },
  themeConfig: {
    search: { provider: "local" },
    outline: [2, 3],
    nav: [
      { text: "Manual", link: "/overview" },
      { text: "Playground", link: "/playground" },
      { text: "Reference", link: "/reference/" },
    ],
    sidebar: [
      { text: "Overview", link: "/overview" },
      ...contents.map(({ title, name }) => ({ text: title, link: `/${name}` })),
      { text: "Reference from the source", link: "/reference/" },
    ],
  },
};
