/** The counter beside an element with a resource. A bare import of either would be shaken out. */
export { Counter } from "./counter.js";
export { Likes } from "./marea-query.js";
