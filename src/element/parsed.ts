/** An element that hydrates needs the server's data, which comes at the end of the page. */
export function whenParsed(hydrates: boolean, update: () => void): void | Promise<void> {
  if (!hydrates || document.readyState !== "loading") return update();
  return new Promise((parsed) =>
    document.addEventListener("readystatechange", parsed, { once: true }),
  ).then(update);
}

/** Whether a shadow root has a copy of another element's view. A server's markup has Lit's markers for hydrating. */
export function isClonedView(root: ShadowRoot): boolean {
  const isMarker = (node: Node): boolean => node.nodeValue?.startsWith("lit-part") === true;
  return root.clonable && ![...root.childNodes].some(isMarker);
}
