/** The address names an example of the manual, and holds its code if someone has changed it. */
import lz from "lz-string";
import manual from "../examples.json";

export const { playable, files, exported } = manual;

/** `example` is missing if the address names none that exists, and `code` if it holds none. */
export function readAddress() {
  const named = new URLSearchParams(location.search).get("example");
  const packed = /^#code=(.+)/.exec(location.hash)?.[1];
  const code = packed && lz.decompressFromEncodedURIComponent(packed);
  return {
    example: Object.hasOwn(playable, named) ? named : undefined,
    code: code || undefined,
    isCutShort: !!packed && !code,
  };
}

/** This adds no step for the Back button. */
export function writeAddress(example, code) {
  const hash = code === files[example] ? "" : `#code=${lz.compressToEncodedURIComponent(code)}`;
  history.replaceState(history.state, "", `?example=${example}${hash}`);
}
