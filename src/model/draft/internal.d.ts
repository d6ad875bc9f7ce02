/** `scripts/inline-immer.js` makes this module of Immer's own source. `immer.ts` gives its types. */
declare module "immer/internal";
