import { install, node } from "./tools.js";

install();
node("scripts/build.js");
node("bench/index.js", ...process.argv.slice(2));
