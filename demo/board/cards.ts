import { resource } from "marea/query";
import { api } from "../common/api.js";
import type { Card } from "./module.js";

/** The server's cards. While it cannot be reached, they are asked for again every few seconds. */
export const cards = resource(() => ({
  queryKey: ["cards"],
  queryFn: ({ signal }) => api<Card[]>("GET /cards", signal),
  retry: true,
  retryDelay: (failures) => Math.min(500 * 2 ** failures, 4000),
}));
