export { type BindOptions, bind } from "./bind.js";
export { submit } from "./submit.js";
