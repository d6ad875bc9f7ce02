/** A plugin for the dev server and the test runner. TanStack's modules read `process.env`, which a page lacks. */
export const noProcess = {
  name: "no-process",
  transform: ({ path, body }) =>
    /\/(@tanstack|query-core-oldest)\//.test(path)
      ? body.replaceAll("process.env.NODE_ENV", '"development"')
      : undefined,
};
