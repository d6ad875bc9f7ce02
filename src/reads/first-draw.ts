/**
 * Set while a view runs on a server, or hydrates what one rendered. Both must give the same, so
 * what only this browser knows, such as stored state, is kept back until the next render.
 */
export let firstDraw: "server" | "hydration" | undefined;

export function drawFirst<T>(kind: typeof firstDraw, draw: () => T): T {
  const outer = firstDraw;
  firstDraw = kind;
  try {
    return draw();
  } finally {
    firstDraw = outer;
  }
}
