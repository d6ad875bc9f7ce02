/** An element that shows and edits server data, beside the counter. */
import { collection } from "marea/query";

export { Counter, Likes } from "./counter-query.js";
export const rows = collection();
