/** The view that is running. Unlike the call context, this stays set through `outside()`. */
export interface RunningView {
  /** Stands for this view across all its runs. */
  readonly key?: object;
  /** How a warning names its element. */
  readonly label?: string;
  /**
   * `"server"` while a server renders, and the element while it hydrates. Both must give the same
   * HTML, so what only this browser knows, such as stored state, waits for the next render.
   */
  readonly firstRender?: "server" | Element;
}

/** It is empty while no view runs. */
export let runningView: RunningView = {};

export function runView<T>(view: RunningView, render: () => T): T {
  const outer = runningView;
  runningView = view;
  try {
    return render();
  } finally {
    runningView = outer;
  }
}
