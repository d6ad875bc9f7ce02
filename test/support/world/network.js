/**
 * Makes a `fetch` for pages in virtual time. `conditionsOf(request)` says how long a request and its
 * answer take, and may give a `fault`: "unavailable" before the server acts, or "lost" after it has.
 * `serve(request)` gives `[status, body]`.
 */
export function network(clock, conditionsOf, serve) {
  return (page, url, { method = "GET", headers, body, signal } = {}) =>
    new Promise((resolve, reject) => {
      const { pathname, searchParams } = new URL(url, "http://localhost");
      const request = {
        page,
        method,
        url,
        path: pathname.split("/").slice(1),
        query: Object.fromEntries(searchParams),
        headers: new Headers(headers),
        body: body && JSON.parse(body),
      };
      const failToFetch = () => reject(new TypeError("Failed to fetch"));
      signal?.addEventListener("abort", () => reject(signal.reason));
      if (page.isClosed) return;
      if (!page.profile.isOnline) return void page.schedule(1, failToFetch);

      const { up, down, fault } = conditionsOf(request);
      clock.schedule(up, () => {
        const [status, data] = fault === "unavailable" ? [503, {}] : serve(request);
        const text = JSON.stringify(data) ?? "";
        page.schedule(down, () => {
          if (fault === "lost" || !page.profile.isOnline) return failToFetch();
          resolve({
            ok: status < 400,
            status,
            url,
            headers: new Headers(),
            text: async () => text,
          });
        });
      });
    });
}
