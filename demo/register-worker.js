/** Starts the service worker. This runs before the page's other scripts, so that it sees all their loads. */
if (navigator.serviceWorker) {
  navigator.serviceWorker.register("/service-worker.js");
  if (!navigator.serviceWorker.controller) {
    const store = async (urls) => (await navigator.serviceWorker.ready).active.postMessage(urls);
    const observer = new PerformanceObserver((list) =>
      store(list.getEntries().map(({ name }) => name)),
    );
    observer.observe({ type: "resource", buffered: true });
    store([location.href]);
  }
}
