import { create } from "marea";
import "../common/header.js";
import "../common/network.js";
import { undoWithKeyboard } from "../common/undo.js";
import "./controls.js";
import { db } from "./data.js";
import { keepFocusWithCards } from "./focus.js";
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

keepFocusWithCards(document.querySelector("issue-board")!.shadowRoot!);
undoWithKeyboard(db);
