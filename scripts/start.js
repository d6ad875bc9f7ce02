import { ensureBrowser } from "./browser.js";
import { install, node, portFromEnvironment, stop } from "./tools.js";

const port = portFromEnvironment();
install();
ensureBrowser();
node("scripts/build.js");

// Imported late, since its dependencies may only just have been installed.
const { startDemo } = await import("../demo/server/index.js");
const { url } = await startDemo({ port }).catch((error) => stop(error.message));
console.log(`The demo is at ${url}`);
