/** Makes the body of a request: JSON, or a multipart form if it has a file. */
import { type Tree, isObject } from "../../extension.js";
import { fieldsNotIn, filterFields, isFile } from "../values.js";

const hasFile = (body: unknown): body is Tree => isObject(body) && Object.values(body).some(isFile);

const isFormValue = (value: unknown): boolean =>
  value instanceof Blob || value instanceof Date || (value != null && !isObject(value));

/** A form cannot hold an empty list, a null or an object. With no file, all the fields go together. */
export function splitForForm(fields: Tree): { form: Tree; rest: Tree } {
  const fits = (_: string, value: unknown): boolean =>
    Array.isArray(value) ? value.length > 0 && value.every(isFormValue) : isFormValue(value);
  const form = hasFile(fields) ? filterFields(fields, fits) : fields;
  return { form, rest: fieldsNotIn(fields, form) };
}

export function encodeBody(body: unknown): FormData | string | undefined {
  if (body instanceof FormData || typeof body === "string") return body;
  if (!hasFile(body)) return JSON.stringify(body, rejectNonJson);
  const form = new FormData();
  for (const [name, given] of Object.entries(body)) {
    for (const value of [given].flat().filter(isFormValue)) {
      form.append(
        name,
        value instanceof Blob ? value : String(value instanceof Date ? value.toJSON() : value),
      );
    }
  }
  return form;
}

/** JSON would silently make `{}` of these values, or throw without naming the field. */
function rejectNonJson(field: string, value: unknown): unknown {
  const type =
    typeof value === "bigint" ? BigInt : [Blob, Map, Set].find((one) => value instanceof one);
  if (type)
    throw new TypeError(`rest sends JSON, which cannot hold the ${type.name} in "${field}".`);
  return value;
}
