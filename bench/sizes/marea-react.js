export { collection } from "marea/query";
export { useWatch } from "marea/react";
export { rest, sync } from "marea/sync";
