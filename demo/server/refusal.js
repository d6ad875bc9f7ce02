/** An answer other than 200. `field` names the form field that it concerns. */
export class Refusal extends Error {
  constructor(status, message, field) {
    super(message);
    Object.assign(this, { status, field });
  }
}

export function requireText(value, name, longest) {
  const text = typeof value === "string" ? value.trim() : "";
  if (text && text.length <= longest) return text;
  throw new Refusal(422, `The ${name} must have from 1 to ${longest} characters.`, name);
}
