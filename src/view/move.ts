import type { ChildPart } from "lit";
import { insertPart } from "lit/directive-helpers.js";

type Mover = Node & { moveBefore?(node: Node, before: Node | null): void };

/**
 * Moves a row in front of another, or to the end. `moveBefore` keeps its focus, animations and
 * frames. Where the browser lacks that, the focus is given back.
 */
export function movePart(
  container: ChildPart,
  before: ChildPart | undefined,
  part: ChildPart,
): void {
  const parent: Mover = part.startNode!.parentNode!;
  if (!parent.moveBefore || !parent.isConnected) {
    let focused = (parent.getRootNode() as Partial<Document>).activeElement;
    while (focused?.shadowRoot?.activeElement) focused = focused.shadowRoot.activeElement;
    insertPart(container, before, part);
    if (focused && !focused.matches(":focus"))
      (focused as HTMLElement).focus({ preventScroll: true });
    return;
  }
  const target = before ? before.startNode : container.endNode;
  const end = part.endNode!.nextSibling;
  for (let node = end === target ? end : part.startNode; node !== end;) {
    const next: Node | null = node!.nextSibling;
    parent.moveBefore(node!, target);
    node = next;
  }
}
