/** A line that is too long for the editor wraps. This indents the rest of it, so that the code keeps its shape. */
import { Decoration, EditorView } from "@codemirror/view";

/** How much further than its line the rest is indented. */
const EXTRA_COLUMNS = 4;

function indentOf({ from, text }) {
  const columns = text.length - text.trimStart().length + EXTRA_COLUMNS;
  const style = `border-left: ${columns}ch solid transparent; text-indent: -${columns}ch`;
  return Decoration.line({ attributes: { style } }).range(from);
}

export const hangingIndent = EditorView.decorations.compute(["doc"], ({ doc }) => {
  const lines = Array.from({ length: doc.lines }, (_, index) => doc.line(index + 1));
  return Decoration.set(lines.map(indentOf));
});
