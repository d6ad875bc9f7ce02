/** An element that hydrates needs the server's data, which comes at the end of the page. */
export function whenParsed(hydrates: boolean, update: () => void): void | Promise<void> {
  if (!hydrates || document.readyState !== "loading") return update();
  return new Promise((parsed) =>
    document.addEventListener("readystatechange", parsed, { once: true }),
  ).then(update);
}
