import { createServer } from "node:net";

/** Given exactly "localhost", the dev server and the test runner listen on every interface. */
export const hostname = "LOCALHOST";

/** A plugin for both, which stops a server that is reachable from outside this machine. */
export const loopbackOnly = {
  name: "loopback-only",
  serverStart({ server }) {
    server?.on("listening", () => {
      const { address } = server.address();
      if (address !== "127.0.0.1" && address !== "::1") throw new Error(`Listening on ${address}.`);
    });
  },
};

/** A port that is free now. */
export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}
