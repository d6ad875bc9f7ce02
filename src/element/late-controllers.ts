import type { ReactiveController, ReactiveControllerHost } from "lit";

/**
 * The reactive controllers that a factory or `Mount` adds to `self.host`. The element is connecting
 * by then, so Lit would call `hostConnected` from inside their constructors, and once more after.
 */
export class LateControllers extends Set<ReactiveController> {
  isCollecting = false;

  collectDuring(fn: () => void): void {
    const wasOpen = this.isCollecting;
    this.isCollecting = true;
    try {
      fn();
    } finally {
      this.isCollecting = wasOpen;
    }
  }

  addTo(host: ReactiveControllerHost): void {
    const waiting = [...this];
    this.clear();
    for (const controller of waiting) host.addController(controller);
  }
}
