import { create } from "marea";
import "../common/header.js";
import "../common/network.js";
import { controller } from "./controller.js";
import { type Board, model } from "./module.js";
import { styles } from "./styles.js";
import "./timeline.js";
import { view } from "./view.js";

/** An issue board on which every change shows at once, and a failure takes back only itself. */
create.element<Board>("issue-board", {
  model,
  props: { heading: { type: String, default: "Issues" } },
  controller,
  view,
  styles,
});
