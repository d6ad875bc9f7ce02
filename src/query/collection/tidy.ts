/** Servers tidy what they are sent. This recognises a value all the same. */

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)$/;

/** A text trimmed, and a number in its shortest spelling. So `" 1.50"` and `1.5` give the same. */
export function tidied(value: unknown): string {
  const text = String(value).trim();
  // A number keeps 15 digits. A longer one, such as an account's, must stay as it is.
  return DECIMAL.test(text) && text.length <= 15 ? String(Number(text)) : text;
}
