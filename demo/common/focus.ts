import { closest } from "marea";

/** For a listener whose edit takes away what has the focus: moves the focus once that is rendered. */
export async function focusAfterRender(event: Event, selector: string): Promise<void> {
  const host = closest(event.currentTarget as Node)!;
  await host.updateComplete;
  const target = host.renderRoot.querySelector<HTMLElement & { updateComplete?: unknown }>(
    selector,
  );
  await target?.updateComplete;
  target?.focus();
}

/** The second click of a double click would land on the row that has moved into its place. */
export const onFirstClick = (act: (event: MouseEvent) => unknown) => (event: MouseEvent) =>
  event.detail > 1 || act(event);
