import { javascript } from "@codemirror/lang-javascript";
import { oneDark } from "@codemirror/theme-one-dark";
import { EditorView, basicSetup } from "codemirror";
import { html, nothing, render } from "marea";
import { files, readAddress, titles, writeAddress } from "./address.js";
import { compile } from "./compile.js";
import "./style.css";

/** How long after the last keystroke the code runs. */
const QUIET_MS = 700;

/** Draws the playground in an element. Gives a function that takes it down. */
export function start(place) {
  let { example, code, line } = readAddress();
  let [problem, modules, timer] = [];
  const server = { delay: 1000, refuses: false, isOffline: false };
  const frame = Object.assign(document.createElement("iframe"), { title: "The running example" });
  // With no origin of its own, code from an address can reach nothing of this site's.
  frame.setAttribute("sandbox", "allow-scripts allow-forms");
  const tell = (message) => frame.contentWindow?.postMessage(message, "*");

  const onEdit = ({ docChanged }) => {
    if (!docChanged) return;
    clearTimeout(timer);
    timer = setTimeout(run, QUIET_MS);
  };
  const editor = new EditorView({
    doc: code,
    extensions: [
      basicSetup,
      javascript({ typescript: true }),
      oneDark,
      EditorView.lineWrapping,
      EditorView.updateListener.of(onEdit),
      EditorView.contentAttributes.of({ "aria-label": "Code" }),
    ],
  });

  function goTo(number) {
    const { doc } = editor.state;
    const { from } = doc.line(Math.min(Math.max(number, 1), doc.lines));
    editor.dispatch({
      selection: { anchor: from },
      effects: EditorView.scrollIntoView(from, { y: "start" }),
    });
  }

  function run() {
    clearTimeout(timer);
    code = editor.state.doc.toString();
    problem = undefined;
    writeAddress(example, code);
    try {
      modules = compile(example, { ...files, [example]: code });
      frame.src = `${import.meta.env.BASE_URL}frame.html`;
    } catch (error) {
      problem = { message: error.message.replace(/ \(\d+:\d+\)$/, ""), line: error.loc?.line };
    }
    draw();
  }

  function choose({ target }) {
    example = target.value;
    editor.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: files[example] } });
    goTo(1);
    run();
  }

  const set = (change) => (tell({ server: Object.assign(server, change) }), draw());
  const toggle = (name, label) => html`
    <label
      ><input
        type="checkbox"
        name=${name}
        .checked=${server[name]}
        @change=${({ target }) => set({ [name]: target.checked })}
      />
      ${label}</label
    >
  `;

  function draw() {
    const template = html`
      <div class="playground">
        <div class="bar">
          <select aria-label="Example" @change=${choose}>
            ${Object.entries(titles).map(([file, title]) => html`<option value=${file} ?selected=${file === example}>${title}</option>`)}
          </select>
          <button @click=${run}>Run again</button>
          <span>The address holds your code.</span>
        </div>
        <div class="code">
          ${editor.dom}
          <div role="alert">
            ${problem ? html`<button @click=${() => problem.line && (goTo(problem.line), editor.focus())}>${problem.line ? `Line ${problem.line}: ` : ""}${problem.message}</button>` : nothing}
          </div>
        </div>
        <div class="bar server" role="group" aria-label="The pretend server">
          <label>
            Server's delay
            <input
              type="range"
              name="delay"
              max="4000"
              step="100"
              .value=${server.delay}
              @input=${({ target }) => set({ delay: +target.value })}
            />
            ${(server.delay / 1000).toFixed(1)} s
          </label>
          ${toggle("refuses", "Refuse the next write")} ${toggle("isOffline", "Offline")}
        </div>
        ${frame}
      </div>
    `;
    render(template, place);
  }

  function hear({ source, data }) {
    if (source !== frame.contentWindow) return;
    if (data.isReady) tell({ server, modules, entry: example });
    if (data.hasRefused) server.refuses = false;
    if (data.problem)
      problem = { message: String(data.problem.message), line: Number(data.problem.line) };
    draw();
  }

  addEventListener("message", hear);
  run();
  goTo(line);
  return () => (removeEventListener("message", hear), clearTimeout(timer), editor.destroy());
}
