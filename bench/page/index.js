import * as bigLists from "./big-lists.js";
import * as collections from "./collections.js";
import * as dom from "./dom.js";
import * as engine from "./engine.js";
import * as inspector from "./inspector.js";
import * as lines from "./lines.js";
import * as serverData from "./server-data.js";
import * as shapes from "./shapes.js";
import * as storage from "./storage.js";
import * as tables from "./tables.js";

globalThis.bench = {
  ...bigLists,
  ...collections,
  ...dom,
  ...engine,
  ...inspector,
  ...lines,
  ...shapes,
  ...serverData,
  ...storage,
  ...tables,
  CHURN: {
    ...engine.CHURN,
    "A db of 1,000 invoices, whose entries are collected": tables.churnTables,
  },
};
