/** Finds a server's own words in the body of its refusal. */
import { type Tree, isObject } from "../model/tree.js";

/** For each field, what the server has said of it. */
export type FieldErrors = Record<string, string[]>;

const isText = (value: unknown): value is string => typeof value === "string" && value !== "";
const isTexts = (value: unknown): value is string[] =>
  Array.isArray(value) && value.length > 0 && value.every(isText);

/** An object of lists of texts: at the top as in Django and Rails, or under `errors` as in Laravel and ASP.NET. */
export function fieldErrorsIn(body: unknown): FieldErrors {
  if (!isObject(body)) return {};
  const holder = body.errors ?? body;
  if (!isObject(holder) || Array.isArray(holder)) return {};
  const lists = Object.entries(holder).filter(([, value]) => isTexts(value));
  return Object.fromEntries(lists) as FieldErrors;
}

/** Says each field's messages in one text, such as "title: is too long". */
export function describeFieldErrors(fields: FieldErrors): string {
  return Object.entries(fields)
    .map(([field, messages]) => `${field}: ${messages.join(" ")}`)
    .join("; ");
}

/** Returns the empty text if the body has no words. */
export function messageIn(body: unknown): string {
  if (isText(body)) return body;
  if (Array.isArray(body)) return body.map(messageIn).filter(isText).join(" ");
  if (!isObject(body)) return "";
  // OData 2 and 3 keep the text in `error.message.value`.
  const { message, detail, error, errors, title, value } = body as Tree;
  // A list of texts under one of these names is about a field of that name.
  const said = [message, detail, error].filter((part) => !isTexts(part));
  if (Array.isArray(errors)) said.push(errors);
  const fields = describeFieldErrors(fieldErrorsIn(body));
  return [...said.map(messageIn), fields, title, value].find(isText) ?? "";
}
