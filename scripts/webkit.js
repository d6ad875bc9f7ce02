/** A launcher for the test runner that drives WebKitGTK through its WebDriver, on a virtual screen. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as wait } from "node:timers/promises";
import { ensureBrowser } from "./browser.js";
import { freePort } from "./loopback.js";

/** WebDriver's codes. */
const KEYS = { Space: " ", Backspace: "\uE003", Enter: "\uE007", ArrowLeft: "\uE012" };

export function webkitLauncher() {
  let driver;
  let origin;
  let session;
  let active;

  async function call(method, path, body) {
    const response = await fetch(origin + path, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit's driver refused ${path}: ${value.message}`);
    return value;
  }
  const visit = (url) => call("POST", `${session}/url`, { url });

  return {
    name: "WebKit",
    type: "webdriver",
    concurrency: 1,

    async initialize() {
      const port = await freePort();
      origin = `http://127.0.0.1:${port}`;
      const args = ["-a", ensureBrowser("webkit"), "--host=127.0.0.1", `--port=${port}`];
      // In a process group of its own, so that the screen and the browser end with it.
      driver = spawn("xvfb-run", args, { detached: true, stdio: "ignore" });
      for (let tries = 0; !(await call("GET", "/status").catch(() => {})); tries++) {
        if (tries === 300) throw new Error("WebKit's driver did not start under xvfb-run.");
        await wait(100);
      }
      session = `/session/${(await call("POST", "/session", { capabilities: {} })).sessionId}`;
    },

    async startSession(id, url) {
      active = id;
      await visit(url);
    },
    press(key) {
      const value = KEYS[key] ?? key;
      const actions = ["keyDown", "keyUp"].map((type) => ({ type, value }));
      return call("POST", `${session}/actions`, {
        actions: [{ type: "key", id: "keys", actions }],
      });
    },

    /** Runs a function's body in the page, and returns its result. */
    execute: (script) => call("POST", `${session}/execute/sync`, { script, args: [] }),

    isActive: (id) => id === active,
    getBrowserUrl: () => call("GET", `${session}/url`),
    async stopSession() {
      await visit("about:blank");
      active = undefined;
      return {};
    },

    async stop() {
      if (session) await call("DELETE", session).catch(() => {});
      if (driver?.exitCode !== null) return;
      process.kill(-driver.pid);
      await once(driver, "exit");
    },
  };
}
