/** Stands between a page and a real server, as a network that a test can break. It changes no request. */
import { once } from "node:events";
import { createServer, request as forward } from "node:http";
import { extname } from "node:path";
import { fail } from "../support/rest.js";

/** If not one byte came, Chrome might send the request again by itself, and no page can see that. */
function breakOff(response) {
  response.writeHead(200, { "content-type": "application/json", "content-length": 100 });
  response.write("{", () => response.destroy());
}

/**
 * `files` are served by the proxy itself. `before(request)` may wait, and may give a fault for `fail`,
 * or `"lose"` for an answer that never arrives. `writes` lists what has reached the server.
 */
export async function startProxy(t, target, files = {}) {
  const proxy = { writes: [] };
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    response.setHeader("connection", "close");
    if (url in files) {
      const type = extname(url) === ".js" ? "text/javascript" : "text/html";
      return response.writeHead(200, { "content-type": `${type}; charset=utf-8` }).end(files[url]);
    }
    const body = Buffer.concat(await request.toArray());
    // GraphQL sends its reads with POST too.
    const isWrite = url === "/graphql" ? body.includes("mutation") : method !== "GET";
    const seen = { method, url, isWrite, body: String(body) };
    const fault = await proxy.before?.(seen);
    if (fault && fault !== "lose") return fail(response, fault);

    if (isWrite) proxy.writes.push(seen);
    forward(new URL(url, target), { method, headers, agent: false }, (answer) => {
      if (fault === "lose") return answer.resume().on("end", () => breakOff(response));
      response.writeHead(answer.statusCode, answer.headers);
      answer.pipe(response);
    })
      .on("error", () => response.destroy())
      .end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => (server.closeAllConnections(), server.close()));

  /** Gives the next write a fault. */
  proxy.failNextWrite = (fault) => {
    const faults = [fault];
    proxy.before = ({ isWrite }) => isWrite && faults.shift();
  };
  return Object.assign(proxy, { url: `http://127.0.0.1:${server.address().port}/` });
}
