import { create } from "marea";
import "../common/header.js";
import "../common/network.js";
import type { Page } from "./module.js";
import "./offline.js";
import { styles } from "./styles.js";
import "./timeline.js";
import { view } from "./view.js";

/** An issue board on which every change shows at once, and a failure takes back only itself. */
create.element<Page>("issue-board", {
  model: {},
  props: { heading: { type: String, default: "Issues" } },
  view,
  styles,
});
