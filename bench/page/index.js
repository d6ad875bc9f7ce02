import * as dom from "./dom.js";
import * as engine from "./engine.js";

globalThis.bench = { ...dom, ...engine };
