/** The site takes a while to build, so its suites share this one file's process. */
import "./front-page.js";
import "./manual.js";
import "./playground.js";
import "./other-browsers.js";
