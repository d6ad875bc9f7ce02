import { install } from "./tools.js";

install();
