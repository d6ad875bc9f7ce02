import { rmSync } from "node:fs";
import { join } from "node:path";
import { node, root } from "./tools.js";

rmSync(join(root, "dist"), { recursive: true, force: true });
node("node_modules/typescript/bin/tsc");
node("node_modules/rollup/dist/bin/rollup", "--config", "--silent");
