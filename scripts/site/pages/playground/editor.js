import { javascript } from "@codemirror/lang-javascript";
import { syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { classHighlighter } from "@lezer/highlight";
import { EditorView, basicSetup } from "codemirror";
import { hangingIndent } from "./hanging-indent.js";

/** The code editor for one example. `onChange` receives the whole code after each edit. */
export class Editor {
  #view;

  constructor(code, onChange) {
    this.#view = new EditorView({
      doc: code,
      extensions: [
        basicSetup,
        javascript({ typescript: true }),
        syntaxHighlighting(classHighlighter),
        lintGutter(),
        EditorView.lineWrapping,
        hangingIndent,
        EditorView.updateListener.of(({ docChanged }) => docChanged && onChange(this.code)),
        EditorView.contentAttributes.of({ "aria-label": "Code", tabindex: "0" }),
      ],
    });
  }

  get dom() {
    return this.#view.dom;
  }

  get code() {
    return this.#view.state.doc.toString();
  }

  /** The user can undo this. */
  set code(insert) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }

  /** Underlines a problem's line, or with no problem removes the underline. */
  mark(problem) {
    const diagnostics = [];
    if (problem?.line) {
      const { from, to, text } = this.#line(problem.line);
      const indent = text.length - text.trimStart().length;
      diagnostics.push({ from: from + indent, to, severity: "error", message: problem.message });
    }
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  goTo(line) {
    const { from } = this.#line(line);
    this.#view.dispatch({
      selection: { anchor: from },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.#view.focus();
  }

  destroy() {
    this.#view.destroy();
  }

  #line(number) {
    const { doc } = this.#view.state;
    return doc.line(Math.min(Math.max(number, 1), doc.lines));
  }
}
