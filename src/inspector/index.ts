import { element } from "../element/element.js";
import { isPage } from "../environment.js";
import { panel } from "./panel.js";
import { Session, TAG } from "./session.js";
import { styles } from "./styles.js";

type Module = { Model: object; Props: { session: Session | undefined } };

let remove: (() => void) | undefined;

/**
 * Docks a panel on the page that shows each action as a bar in time, each store with its pending
 * places, and the server data. It can also delay, fail and hold the page's effects.
 * Gives a function that removes it. While it is there, calling this again gives the same function.
 *
 * @example
 * if (import.meta.env.DEV) (await import("marea/inspector")).inspect();
 */
export function inspect(): () => void {
  if (!isPage()) return () => {};
  if (remove) return remove;
  if (!customElements.get(TAG)) {
    element<Module>(TAG, {
      model: {},
      props: { session: { type: Object, attribute: false } },
      view: ({ props }) => props.session && panel(props.session),
      styles,
    });
  }

  const session = new Session();
  const dock = Object.assign(document.createElement(TAG), { session });
  // Outside the body, the panel can be added before that is parsed, and outlasts a router that
  // replaces it.
  document.documentElement.append(dock);
  const own = (): void => {
    if (remove !== own) return;
    remove = undefined;
    dock.remove();
    session.end();
  };
  remove = own;
  return remove;
}
