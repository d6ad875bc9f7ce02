/** What the address says: an example of the manual's, a line of it, and code that someone has changed. */
import lz from "lz-string";
import manual from "../examples.json";

export const { titles, files } = manual;

export function readAddress() {
  const query = new URLSearchParams(location.search);
  const example = Object.hasOwn(titles, query.get("example"))
    ? query.get("example")
    : Object.keys(titles)[0];
  const packed = /^#code=(.+)/.exec(location.hash)?.[1];
  const code = packed ? lz.decompressFromEncodedURIComponent(packed) : files[example];
  return {
    example,
    code: code || "// The address was cut short, so its code is lost.",
    line: Number(query.get("line")) || 1,
  };
}

export function writeAddress(example, code) {
  const hash = code === files[example] ? "" : `#code=${lz.compressToEncodedURIComponent(code)}`;
  history.replaceState(history.state, "", `?example=${example}${hash}`);
}
