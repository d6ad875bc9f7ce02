import * as dom from "./dom.js";
import * as engine from "./engine.js";
import * as serverData from "./server-data.js";
import * as shapes from "./shapes.js";

globalThis.bench = { ...dom, ...engine, ...shapes, ...serverData };
