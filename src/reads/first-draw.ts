/**
 * Set while a view runs on a server, or to the element that hydrates what one rendered. Both must
 * give the same, so what only this browser knows, such as stored state, waits for the next render.
 */
export let firstDraw: "server" | Element | undefined;

export function drawFirst<T>(kind: typeof firstDraw, draw: () => T): T {
  const outer = firstDraw;
  firstDraw = kind;
  try {
    return draw();
  } finally {
    firstDraw = outer;
  }
}
