import { ensureBrowser } from "./browser.js";
import { install, node, stop } from "./tools.js";

const port = process.env.PORT ? Number(process.env.PORT) : undefined;
if (port !== undefined && !(port > 0 && port < 65_536))
  stop(`PORT=${process.env.PORT} is not a port.`);

install();
ensureBrowser();
node("scripts/build.js");

// Imported late, since its dependencies may only just have been installed.
const { startDemo } = await import("../demo/server/index.js");
const { url } = await startDemo({ port }).catch((error) => stop(error.message));
console.log(`The demo is at ${url}`);
