/** Tells screen readers of an error that has come while the focus may be anywhere. */

const VISUALLY_HIDDEN =
  "position: fixed; top: 0; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%)";
/** The text is cleared again, so that a reader does not come across it later. */
const LASTS_MS = 7000;

let region: HTMLElement | undefined;

/** A live region that appears together with its text is often not read out, so call this early. */
export function prepareToAnnounce(): HTMLElement {
  if (region?.isConnected) return region;
  region = document.body.appendChild(document.createElement("div"));
  region.setAttribute("aria-live", "polite");
  region.style.cssText = VISUALLY_HIDDEN;
  return region;
}

export function announce(text: string): void {
  const message = prepareToAnnounce().appendChild(document.createElement("div"));
  message.textContent = text;
  setTimeout(() => message.remove(), LASTS_MS);
}
