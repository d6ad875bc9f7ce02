const START = "marea";
const END = "/marea";

/**
 * Puts two comments around the part of the light DOM that the view owns, and returns the second. A
 * page snapshot that Turbo or htmx puts back has an earlier view between such comments, which is
 * removed.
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
