/** Builds the site and serves it on loopback. `SITE_BASE` is its sub-path, and `PORT` its port. */
import { install, node, stop } from "../tools.js";
import { base, folder, output } from "./places.js";

install();
install(folder);
node("scripts/build.js");
node("scripts/site/build.js");

const { serveSite } = await import("./serve.js");
const server = await serveSite(Number(process.env.PORT ?? 0)).catch((error) => stop(error.message));
console.log(`The site is in ${output}, and at http://127.0.0.1:${server.address().port}${base}`);
