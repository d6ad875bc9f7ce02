/** The reader in the browser: it takes over the server's HTML, and from then on routes by itself. */
import "@lit-labs/ssr-client/lit-element-hydrate-support.js";
import { Router } from "@lit-labs/router";
import { create, nothing } from "marea";
import "../common/header.js";
import "../common/network.js";
import { placeOf } from "./module.js";
import "./page.js";

const page = document.querySelector("reader-page")!;

function enter({ slug }: { slug?: string }): boolean {
  if ((slug ?? "") !== page.slug) scrollTo(0, 0);
  Object.assign(page, placeOf(slug, location.search));
  return true;
}

/** Follows links, back and forward. It is apart from the page, since the router cannot load on a server. */
create.element<{ Model: object }>("reader-router", {
  model: {},
  controller: create.controller<{ Model: object }>(({ host }) => {
    new Router(host!, [
      { path: "/reader", enter },
      { path: "/reader/", enter },
      { path: "/reader/:slug", enter },
    ]);
    return {};
  }),
  view: () => nothing,
});
