import type { ReactiveController, ReactiveControllerHost } from "lit";

/**
 * The reactive controllers that a factory or `Mount` adds to `self.host`. The element is connecting
 * by then, so Lit would call `hostConnected` from inside their constructors, and once more after.
 */
export class Newcomers extends Set<ReactiveController> {
  isOpen = false;

  gather(fn: () => void): void {
    const wasOpen = this.isOpen;
    this.isOpen = true;
    try {
      fn();
    } finally {
      this.isOpen = wasOpen;
    }
  }

  admit(host: ReactiveControllerHost): void {
    const waiting = [...this];
    this.clear();
    for (const controller of waiting) host.addController(controller);
  }
}
