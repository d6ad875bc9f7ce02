/** The entry of `dist/marea.all.js`. */
import * as api from "./all.js";
import { expose } from "./expose.js";

expose(api);
