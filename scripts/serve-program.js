import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as wait } from "node:timers/promises";

const PATIENCE_MS = 120_000;
/** How much of a server's output is kept, to say why it has stopped. */
const LOG_LENGTH = 4000;

/** Or another program's answers would be taken for this one's. */
async function checkIsFree(port) {
  const probe = createServer().listen(port, "127.0.0.1");
  await once(probe, "listening").catch(() => {
    throw new Error(`The port ${port} is in use. Set PORT to another.`);
  });
  await new Promise((resolve) => probe.close(resolve));
}

/** Starts a program that listens on a port of loopback, and waits until it answers. */
export async function serveProgram(program, args, { port, ...options }) {
  await checkIsFree(port);
  const child = spawn(program, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
  const exited = once(child, "exit");
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  let log = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => (log = (log + text).slice(-LOG_LENGTH)));
  }

  const url = `http://127.0.0.1:${port}/`;
  const answers = () => fetch(url, { method: "HEAD" }).catch(() => undefined);
  for (const start = Date.now(); !(await answers()); await wait(100)) {
    if (child.exitCode === null && Date.now() - start < PATIENCE_MS) continue;
    kill();
    throw new Error(`${program} did not start:\n${log}`);
  }
  async function stop() {
    process.off("exit", kill);
    kill();
    await exited;
  }
  return { url, stop };
}
