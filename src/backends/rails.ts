import type { DecodedError, RestOptions } from "../sync/index.js";

type Body = Record<string, unknown> | undefined;

function csrfToken(): string | undefined {
  return globalThis.document?.querySelector<HTMLMetaElement>("meta[name=csrf-token]")?.content;
}

/** A file goes in a form, and Rails wraps only JSON under the model's name by itself. */
function wrapForm(fields: Record<string, unknown>, tableName: string): Record<string, unknown> {
  const model = tableName.replace(/ies$/, "y").replace(/(?<=s|x|ch|sh)es$|s$/, "");
  const keyOf = (name: string): string =>
    `${model}[${name}]${Array.isArray(fields[name]) ? "[]" : ""}`;
  return Object.fromEntries(Object.keys(fields).map((name) => [keyOf(name), fields[name]]));
}

/**
 * Options of `rest` for a Rails API, as its scaffold makes it.
 *
 * @example
 * const server = rest("/invoices", rails);
 */
export const rails = {
  readFirst: true,

  encode({ kind, base, table }, { method, headers, body }) {
    if (method === "GET") return {};
    const withToken = { ...headers, "X-CSRF-Token": csrfToken() };
    if (kind !== "create" && kind !== "update") return { headers: withToken };
    const lock = kind === "update" &&
      base?.lock_version !== undefined && { lock_version: base.lock_version };
    const fields = { ...(body as Body), ...lock };
    const hasFile = Object.values(fields)
      .flat()
      .some((value) => value instanceof Blob);
    return { headers: withToken, body: hasFile && table ? wrapForm(fields, table.name) : fields };
  },

  decodeError(body: Body, { status }): DecodedError | undefined {
    if (status !== 422 || !body) return undefined;
    // This is how a CSRF token that has expired is answered, and a model's errors have no `status`.
    if (body.status === 422)
      return /InvalidAuthenticityToken/.test(String(body.exception)) ? { status: 401 } : undefined;
    const { base, ...fields } = body as Record<string, string[]>;
    return "errors" in body ? undefined : { message: base?.join(" "), fields };
  },
} satisfies RestOptions;
