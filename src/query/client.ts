import { QueryClient } from "@tanstack/query-core";

/** The cache of each resource that names no other. */
export const client: QueryClient = /* @__PURE__ */ new QueryClient();
