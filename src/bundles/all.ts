/** The entry of `dist/marea.all.module.js`: all that a page with no bundler can use. */
export * from "../index.js";
export { devtools } from "../devtools/index.js";
export { bind, submit } from "../forms/index.js";
export { history } from "../history/index.js";
export { isTransient, outbox } from "../outbox/index.js";
export { persist } from "../persist/index.js";
export { client, collection, keepCache, resource } from "../query/index.js";
// Not the entry, which imports Shoelace. The page has its own.
export { syncStatus } from "../shoelace/sync-status.js";
export { toasts } from "../shoelace/toasts.js";
export { django, jsonApi, rails } from "../backends/index.js";
export { mergeKeys, mergeSets, mergeText, offline, rest, sync } from "../sync/index.js";

export { createContext } from "@lit/context";
export { QueryClient, keepPreviousData, skipToken } from "@tanstack/query-core";
export { LitElement, render, unsafeCSS } from "lit";
export { asyncAppend } from "lit/directives/async-append.js";
export { asyncReplace } from "lit/directives/async-replace.js";
export { cache } from "lit/directives/cache.js";
export { choose } from "lit/directives/choose.js";
export { classMap } from "lit/directives/class-map.js";
export { guard } from "lit/directives/guard.js";
export { ifDefined } from "lit/directives/if-defined.js";
export { join } from "lit/directives/join.js";
export { keyed } from "lit/directives/keyed.js";
export { live } from "lit/directives/live.js";
export { map } from "lit/directives/map.js";
export { range } from "lit/directives/range.js";
export { createRef, ref } from "lit/directives/ref.js";
export { repeat } from "lit/directives/repeat.js";
export { styleMap } from "lit/directives/style-map.js";
export { templateContent } from "lit/directives/template-content.js";
export { unsafeHTML } from "lit/directives/unsafe-html.js";
export { unsafeMathML } from "lit/directives/unsafe-mathml.js";
export { unsafeSVG } from "lit/directives/unsafe-svg.js";
export { until } from "lit/directives/until.js";
export { when } from "lit/directives/when.js";
