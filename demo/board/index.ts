import { create } from "marea";
import "../common/header.js";
import "../common/network.js";
import "./controls.js";
import { db } from "./data.js";
import { styles } from "./styles.js";
import { type Board, view } from "./view.js";

await db.ready;

/** An issue board on which every change shows at once, can be undone, and outlasts the network. */
create.element<Board>("issue-board", {
  model: {},
  props: { heading: { type: String, default: "Issues" } },
  view,
  styles,
});

addEventListener("keydown", (event) => {
  const isShortcut = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
  // A text field has an undo of its own.
  const isTyping = (event.composedPath()[0] as Element).matches(":read-write");
  if (!isShortcut || isTyping) return;
  event.preventDefault();
  if (event.shiftKey) db.redo();
  else db.undo();
});
