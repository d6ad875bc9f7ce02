/**
 * Lets the demo load with no network. The network always comes first, so a developer never gets a
 * stale build. API requests pass by, since Marea stores the data itself.
 */
const CACHE = "marea-demo";

const isPageFile = (url) =>
  new URL(url).origin === location.origin && !new URL(url).pathname.startsWith("/api/");

async function fetchAndStore(request) {
  const cache = await caches.open(CACHE);
  try {
    const response = await fetch(request, { cache: "no-cache" });
    if (response.ok) cache.put(request, response.clone());
    return response;
  } catch (error) {
    const stored = await cache.match(request, { ignoreVary: true });
    if (!stored) throw error;
    return stored;
  }
}

self.addEventListener("install", () => self.skipWaiting());

self.addEventListener("fetch", (event) => {
  const { method, url } = event.request;
  if (method === "GET" && isPageFile(url)) event.respondWith(fetchAndStore(event.request));
});

// On a first visit, the page names the files that it loaded before this worker was there.
self.addEventListener("message", (event) => {
  event.waitUntil(Promise.allSettled(event.data.filter(isPageFile).map(fetchAndStore)));
});
