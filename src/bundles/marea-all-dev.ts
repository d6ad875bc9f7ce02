/** The entry of `dist/marea.all.dev.js`. */
import { inspect } from "../inspector/index.js";
import * as api from "./all.js";
import { expose } from "./expose.js";

expose({ ...api, inspect });
