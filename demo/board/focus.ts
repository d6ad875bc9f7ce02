import { closest } from "marea";

export const cardSelector = (id: number): string => `[data-id="${id}"]`;

/** For a listener whose edit takes away what has the focus: moves the focus once that is rendered. */
export async function focusAfterRender(event: Event, selector: string): Promise<void> {
  const board = closest(event.currentTarget as Node)!;
  await board.updateComplete;
  const target = board.renderRoot.querySelector<HTMLElement & { updateComplete?: unknown }>(
    selector,
  );
  await target?.updateComplete;
  target?.focus();
}
