export const cardSelector = (id: number | string): string => `[data-id="${id}"]`;

/**
 * A card that changes its column is rendered afresh, whoever has moved it. If it had the focus, it
 * gets that back. If it has gone, its column does.
 */
export function keepFocusWithCards(root: ShadowRoot): void {
  let focused: { card: HTMLElement; column: Element } | undefined;
  root.addEventListener("focusin", ({ target }) => {
    const card = (target as Element).closest<HTMLElement>("[data-id]");
    focused = card ? { card, column: card.closest("section")! } : undefined;
  });
  const restore = (): void => {
    if (!focused || focused.card.isConnected || document.activeElement !== document.body) return;
    const card = root.querySelector<HTMLElement>(cardSelector(focused.card.dataset.id!));
    (card ?? focused.column.querySelector("h2")!).focus({ preventScroll: true });
  };
  new MutationObserver(restore).observe(root, { childList: true, subtree: true });
}
