export { django } from "./django.js";
export { jsonApi } from "./json-api.js";
export { rails } from "./rails.js";
