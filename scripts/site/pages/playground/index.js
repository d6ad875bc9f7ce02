import { html, nothing, render } from "marea";
import { files, playable, readAddress, writeAddress } from "./address.js";
import { compile } from "./compile.js";
import { readDraft, writeDraft } from "./drafts.js";
import { Editor } from "./editor.js";
import { forgetFrameState, readFrameState, writeFrameState } from "./frame-state.js";
import "./style.css";

/** How long after the last keystroke the code runs. */
const QUIET_MS = 700;
const BASE = import.meta.env.BASE_URL;
const FIRST_EXAMPLE = "docs/learn/optimistic-updates/main.ts";

/** Each run gets a new frame. Loading the old one again would add a step for the Back button. */
function createFrame() {
  const frame = document.createElement("iframe");
  frame.title = "The running example";
  // With no origin of its own, code from an address can reach nothing of this site's.
  frame.setAttribute("sandbox", "allow-scripts allow-forms allow-modals");
  frame.src = `${BASE}frame.html`;
  return frame;
}

/** Inside a template, Chrome can give an unknown name the line of an earlier expression. */
function lineOfName(code, message, line) {
  const name = /^(\w+) is not defined/.exec(message)?.[1];
  if (!name || !line) return line;
  const hasName = (text) => new RegExp(`\\b${name}\\b`).test(text);
  return (
    line +
    Math.max(
      0,
      code
        .split("\n")
        .slice(line - 1)
        .findIndex(hasName),
    )
  );
}

export class Playground {
  #place;
  #path = location.pathname;
  #stopping = new AbortController();
  #example;
  #editor;
  #frame;
  #modules;
  #problem;
  #notice = "";
  #timer;

  constructor(place) {
    const { signal } = this.#stopping;
    this.#place = place;
    addEventListener("message", (event) => this.#onMessage(event), { signal });
    addEventListener("hashchange", this.followAddress, { signal });
    this.followAddress();
  }

  /** Opens what the address says. Code from a link becomes the visitor's own only when they edit it. */
  followAddress = () => {
    if (location.pathname !== this.#path) return;
    const { example = this.#example ?? FIRST_EXAMPLE, code: linked, isCutShort } = readAddress();
    const draft = readDraft(example);
    const isRefused =
      linked &&
      draft !== undefined &&
      draft !== linked &&
      !confirm("Open the code in the link? Editing it will replace your edits of this example.");
    const code = (isRefused ? draft : linked) ?? draft ?? files[example];
    if (example === this.#example && code === this.#editor.code) writeAddress(example, code);
    else this.#open(example, code);
    if (isCutShort) this.#say("The link was cut short, so its code is missing.");
  };

  stop() {
    this.#stopping.abort();
    clearTimeout(this.#timer);
    this.#editor.destroy();
  }

  #open(example, code) {
    this.#example = example;
    this.#editor?.destroy();
    this.#editor = new Editor(code, (code) => this.#onEdit(code));
    this.#run();
  }

  #onEdit(code) {
    writeDraft(this.#example, code);
    // Until the next run the address would have older code, and a reload would offer that.
    if (location.hash) writeAddress(this.#example, files[this.#example]);
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#run(), QUIET_MS);
  }

  #run() {
    const { code } = this.#editor;
    clearTimeout(this.#timer);
    this.#notice = "";
    writeAddress(this.#example, code);
    try {
      this.#modules = compile(this.#example, { ...files, [this.#example]: code });
      this.#frame = createFrame();
      this.#show(undefined);
    } catch ({ message, line }) {
      this.#show({ message, line });
    }
  }

  /** The first error of a run stays, since later ones often follow from it. */
  #onMessage({ source, data }) {
    if (!this.#frame || source !== this.#frame.contentWindow) return;
    if (data.isReady) {
      source.postMessage({ modules: this.#modules, state: readFrameState(this.#example) }, "*");
    }
    if (data.state) writeFrameState(this.#example, data.state);
    if (!data.problem || this.#problem) return;
    const message = String(data.problem.message);
    this.#show({
      message,
      line: lineOfName(this.#editor.code, message, Number(data.problem.line)),
    });
  }

  #show(problem) {
    this.#problem = problem;
    this.#editor.mark(problem);
    this.#render();
  }

  #say(notice) {
    this.#notice = notice;
    this.#render();
  }

  #reset() {
    if (!confirm("Discard your edits of this example?")) return;
    forgetFrameState(this.#example);
    this.#editor.code = files[this.#example];
    this.#run();
  }

  async #copyLink() {
    writeAddress(this.#example, this.#editor.code);
    try {
      await navigator.clipboard.writeText(location.href);
      this.#say("Copied");
    } catch {
      this.#say("Copy the link from the address bar.");
    }
  }

  #renderExamples() {
    const parts = Object.groupBy(Object.entries(playable), ([, { part }]) => part);
    const option = ([file, { title }]) =>
      html`<option value=${file} .selected=${file === this.#example}>
        ${title}${readDraft(file) === undefined ? "" : " (edited)"}
      </option>`;
    const choose = ({ target: { value } }) => this.#open(value, readDraft(value) ?? files[value]);
    return html`
      <select class="control" aria-label="Example" @change=${choose}>
        ${Object.entries(parts).map(([part, examples]) => html`<optgroup label=${part}>${examples.map(option)}</optgroup>`)}
      </select>
    `;
  }

  #renderProblem() {
    if (!this.#problem) return nothing;
    const { line, message } = this.#problem;
    if (!line) return html`<p>${message}</p>`;
    return html`<button @click=${() => this.#editor.goTo(line)}>Line ${line}: ${message}</button>`;
  }

  #render() {
    const template = html`
      <div class="playground">
        <div class="bar">
          ${this.#renderExamples()}
          <button class="control primary" name="run" @click=${() => this.#run()}>Run again</button>
          <button
            class="control"
            name="reset"
            ?disabled=${this.#editor.code === files[this.#example] && !readFrameState(this.#example)}
            @click=${() => this.#reset()}
          >
            Reset
          </button>
          <button class="control" name="copy" @click=${() => this.#copyLink()}>Copy link</button>
          <span role="status">${this.#notice}</span>
          <small>The server is pretend. To stop it, tick “Offline” in the inspector.</small>
          <a href="${BASE}${playable[this.#example].guide}.html">Read the guide</a>
        </div>
        <div class="code">
          ${this.#editor.dom}
          <div role="alert">${this.#renderProblem()}</div>
        </div>
        <div class="result">${this.#frame}</div>
      </div>
    `;
    render(template, this.#place);
  }
}
