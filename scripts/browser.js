/** Finds a browser, and installs one where that can be done without asking. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { installPackages, isRoot, onPath } from "./debian.js";
import { stop } from "./tools.js";

const windows = (path) =>
  ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"].map((name) =>
    join(process.env[name] ?? "", path),
  );
const mac = (app, program = app) => `/Applications/${app}.app/Contents/MacOS/${program}`;

const BROWSERS = {
  chrome: {
    title: "Chrome, Chromium or Edge",
    variable: "CHROME_PATH",
    debian: ["chromium"],
    commands: [
      "google-chrome",
      "google-chrome-stable",
      "chromium",
      "chromium-browser",
      "microsoft-edge",
    ],
    places: [
      ...["Google Chrome", "Chromium", "Microsoft Edge"].map((app) => mac(app)),
      ...windows("Google/Chrome/Application/chrome.exe"),
      ...windows("Microsoft/Edge/Application/msedge.exe"),
    ],
  },
  firefox: {
    title: "Firefox",
    variable: "FIREFOX_PATH",
    debian: ["firefox-esr"],
    commands: ["firefox-esr", "firefox"],
    places: [mac("Firefox", "firefox"), ...windows("Mozilla Firefox/firefox.exe")],
  },
  webkit: {
    title: "WebKitGTK's WebDriver, with xvfb-run",
    variable: "WEBKIT_DRIVER_PATH",
    debian: ["webkit2gtk-driver", "xvfb", "xauth"],
    commands: ["WebKitWebDriver"],
    helpers: ["xvfb-run", "xauth"],
    places: [],
  },
};

function find({ variable, commands, places, helpers = [] }) {
  if (!helpers.every((helper) => onPath(helper).some(existsSync))) return undefined;
  const chosen = process.env[variable];
  if (chosen && !existsSync(chosen)) stop(`${variable} is ${chosen}, and there is no such file.`);
  return chosen || [...commands.flatMap(onPath), ...places].find(existsSync);
}

/** The path of a browser. With none to be had, it says what to install and gives `undefined`. */
export function ensureBrowser(name = "chrome") {
  const browser = BROWSERS[name];
  if (!find(browser)) installPackages(browser.debian);
  const path = find(browser);
  if (!path)
    console.error(`No browser found: install ${browser.title}, or set ${browser.variable}.`);
  return path;
}

/** Options for Puppeteer, with `gc()` exposed and the browser's own traffic turned off. */
export function launchOptions(name = "chrome") {
  const executablePath = ensureBrowser(name) ?? process.exit(1);
  if (name === "firefox") return { browser: "firefox", executablePath };
  const args = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--js-flags=--expose-gc",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
  ];
  // Chromium refuses to start its sandbox as root.
  return { executablePath, args: isRoot ? [...args, "--no-sandbox"] : args };
}
