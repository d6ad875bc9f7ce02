/** Starts the invoicing application, on Django. */
import { ensureServer } from "./servers.js";
import { install, node, portFromEnvironment, stop } from "./tools.js";

const port = portFromEnvironment() ?? 8100;
try {
  ensureServer("django");
  install();
  node("scripts/build.js");
  // Imported late, since its dependencies may only just have been installed.
  const { startInvoices } = await import("../demo/invoices/start.js");
  const { url } = await startInvoices({ port });
  console.log(`The invoices are at ${url}\nSign in as clerk, with the password demo.`);
} catch (error) {
  stop(error.message);
}

// Leaving by `exit` stops Django too, and removes its database.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit());
