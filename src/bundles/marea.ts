/** The entry of `dist/marea.js`. */
import * as api from "../index.js";
import { expose } from "./expose.js";

expose(api);
