import { once } from "node:events";
import { createServer } from "node:http";
import { after } from "node:test";

/** Serves on loopback for the tests of one file, and gives the address. */
export async function listen(listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  after(() => (server.closeAllConnections(), server.close()));
  return `http://127.0.0.1:${server.address().port}/`;
}
