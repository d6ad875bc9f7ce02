import { utils } from "marea";
import "./marea.js";
import "./snapshot.js";

// The refusal is the point of the show, and nothing to log.
addEventListener("marea-error", (event) => event.preventDefault());

/** Makes the same three edits in a fresh list of each kind. */
export async function race() {
  const [usual, marea] = ["snapshot-list", "marea-list"].map((tag) => {
    const fresh = document.createElement(tag);
    document.querySelector(tag)?.replaceWith(fresh);
    return fresh;
  });
  for (const id of [0, 1, 2]) {
    await utils.sleep(500);
    usual.tick(id);
    marea.dispatch(["tick", id]);
  }
}
