/** Keeps each example's edited code in the browser, so that leaving it loses nothing. */
import { files } from "./address.js";

const keyOf = (example) => `marea-playground ${example}`;

/** For a browser that forbids storage. */
const unstored = new Map();

export function readDraft(example) {
  try {
    return unstored.get(example) ?? localStorage.getItem(keyOf(example)) ?? undefined;
  } catch {
    return undefined;
  }
}

export function writeDraft(example, code) {
  unstored.delete(example);
  try {
    if (code === files[example]) localStorage.removeItem(keyOf(example));
    else localStorage.setItem(keyOf(example), code);
  } catch {
    if (code !== files[example]) unstored.set(example, code);
  }
}
