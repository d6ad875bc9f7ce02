const [START, END] = ["marea", "/marea"];

/**
 * Marks off where a view goes in the light DOM, and gives the node to render before. A snapshot of
 * the page, as Turbo and htmx put back, holds an earlier view between such marks. That is removed.
 */
export function markView(element: HTMLElement): Comment {
  const nodes = [...element.childNodes];
  const indexOf = (mark: string): number =>
    nodes.findIndex((node) => node.nodeType === Node.COMMENT_NODE && node.nodeValue === mark);
  if (indexOf(START) >= 0)
    for (const node of nodes.slice(indexOf(START), indexOf(END) + 1)) node.remove();
  element.append(document.createComment(START));
  return element.appendChild(document.createComment(END));
}
