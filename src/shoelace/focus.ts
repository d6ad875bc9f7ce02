/** The element that has the focus, inside any shadow roots. */
export function focusedElement(): HTMLElement | null {
  let element = document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element as HTMLElement | null;
}

/** A click leaves the focus where it is, so that a user who was typing can go on. */
export const keepFocus = (event: Event): void => event.preventDefault();

/** Finds an element of the same `syncStatus` as the one that an event is heard on. */
export function findPart<T extends HTMLElement>(event: Event, selector: string): T {
  const container = (event.currentTarget as Element).closest("[part=sync]")!;
  return container.querySelector<T>(selector)!;
}
