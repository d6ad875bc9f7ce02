/** A controller that also aborts when `signal` does. `AbortSignal.any` is missing from older engines. */
export function childController(signal: AbortSignal): AbortController {
  const controller = new AbortController();
  const abort = (): void => controller.abort(signal.reason);
  if (signal.aborted) abort();
  signal.addEventListener("abort", abort);
  controller.signal.addEventListener("abort", () => signal.removeEventListener("abort", abort));
  return controller;
}
