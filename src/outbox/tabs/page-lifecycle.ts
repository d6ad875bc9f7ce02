import { reloadStoredCaches } from "../../storage/stored-caches.js";
import type { TabHost } from "./host.js";
import { type OwnershipListener, RecordOwnership } from "./ownership.js";

const PAGE_EVENTS = ["online", "offline", "pagehide", "pageshow", "visibilitychange"];

/**
 * Opens and closes an outbox's `RecordOwnership`. That is open while the page is there, and the
 * outbox's store is mounted or still has something to send.
 */
export class PageLifecycle implements OwnershipListener {
  /** False on a server and in a worker, where nothing is stored. */
  readonly canStore: boolean;
  ownership?: RecordOwnership;
  #firstReady?: Promise<void>;
  #resolveReady?: () => void;
  #isMounted = false;
  #hasReportedNoLocks = false;

  constructor(
    private readonly outbox: TabHost,
    { canStore }: { canStore: boolean },
  ) {
    this.canStore = canStore;
  }

  /** Resolves when what was stored is first back on screen. */
  get ready(): Promise<void> {
    return this.#firstReady ?? Promise.resolve();
  }

  mount(unmounted: AbortSignal): void {
    this.#isMounted = true;
    this.open();
    unmounted.addEventListener("abort", this);
  }

  open(): RecordOwnership | undefined {
    if (this.ownership || !this.canStore) return this.ownership;
    for (const type of PAGE_EVENTS) window.addEventListener(type, this);
    const isReturn = this.#firstReady !== undefined;
    this.#firstReady ??= new Promise((resolve) => (this.#resolveReady = resolve));
    this.ownership = new RecordOwnership(this.outbox, this);
    void this.#becomeReady(this.ownership, { isReturn });
    return this.ownership;
  }

  close(): void {
    this.#isMounted = false;
    if (this.canStore) for (const type of PAGE_EVENTS) window.removeEventListener(type, this);
    this.#suspend();
    this.#resolveReady?.();
  }

  /** With its element gone and nothing to send, the outbox lets go of the page, so that it can be collected. */
  closeIfIdle(): void {
    const { outbox } = this;
    if (this.#isMounted || !this.ownership) return;
    if (outbox.queue.shown.some((item) => outbox.owns(item))) return;
    this.close();
    outbox.takeAllOffScreen();
  }

  /** The page starts again under a new name, and may inherit its old records like any other page's. */
  onOwnLockLost(): void {
    this.#suspend();
    this.open();
  }

  onStoredWithoutLocks(): void {
    if (this.#hasReportedNoLocks) return;
    this.#hasReportedNoLocks = true;
    this.outbox.settings.report(
      "has no Web Locks, as on a page without HTTPS",
      "what a closed tab has left waits up to five seconds, or for the next page",
    );
  }

  handleEvent(event: Event): void {
    switch (event.type) {
      case "abort":
        this.#isMounted = false;
        return this.closeIfIdle();
      case "pagehide":
        this.ownership?.onLeave();
        // A page that holds a lock or a database cannot enter the back/forward cache.
        return this.#suspend();
      case "pageshow":
        this.open();
        return;
      case "visibilitychange":
        if (document.hidden) this.ownership?.onHide();
        else this.ownership?.onShow();
        return;
      default:
        return this.outbox.sender.onNetworkChange(event);
    }
  }

  /** A page that is left before it has read its records is ready only once it has come back. */
  async #becomeReady(
    ownership: RecordOwnership,
    { isReturn }: { isReturn: boolean },
  ): Promise<void> {
    await ownership.ready;
    if (!ownership.isReady) return;
    // Other tabs may have saved edits, and stored their results, while this page was away.
    if (isReturn) await reloadStoredCaches();
    this.#resolveReady!();
  }

  #suspend(): void {
    this.ownership?.close();
    this.ownership = undefined;
  }
}
