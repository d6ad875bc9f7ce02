import type { DecodedError, RestOptions } from "../sync/index.js";
import { withParameters } from "./address.js";

type Body = Record<string, unknown> | undefined;

const SIGNED_OUT = /^(Authentication credentials were not provided|CSRF Failed)/;
const NO_PERMISSION = "You do not have permission to perform this action.";

function csrfToken(): string | undefined {
  return /(?:^|; )csrftoken=([^;]*)/.exec(globalThis.document?.cookie ?? "")?.[1];
}

/** Django translates its texts, so in another language only the list's own answer can tell. */
async function isSignedOut(
  detail: string,
  ask: (() => Promise<Response>) | undefined,
): Promise<boolean> {
  if (SIGNED_OUT.test(detail) || /\bCSRF\b/.test(detail)) return true;
  if (detail === NO_PERMISSION || !ask) return false;
  return (await ask()).status === 403;
}

/** A list field or a nested serializer has its messages one level further down. */
function messagesIn(value: unknown): string[] {
  return typeof value === "object" && value
    ? Object.values(value).flatMap(messagesIn)
    : [String(value)];
}

/**
 * Options of `rest` for Django REST Framework, with its default router and session authentication.
 *
 * @example
 * const server = rest("/api/invoices/", django);
 */
export const django = {
  readFirst: true,

  encode({ kind, order, page, size }, { url, method, headers }) {
    const withSlash = url.replace(/\/?(?=\?|$)/, "/");
    if (method !== "GET") {
      // Django knows neither header, and another origin's CORS settings may not allow them.
      const unknown = { "Idempotency-Key": undefined, "If-Match": undefined };
      return { url: withSlash, headers: { ...headers, ...unknown, "X-CSRFToken": csrfToken() } };
    }
    const paging = { ordering: order, page: page === 1 ? undefined : page, page_size: size };
    return { url: kind === "list" ? withParameters(withSlash, paging) : withSlash };
  },

  decode(body: Body, { kind }) {
    if (kind !== "list" || Array.isArray(body)) return body;
    return { rows: body?.results, count: body?.count, hasMore: !!body?.next };
  },

  async decodeError(body: Body, { status }, readList): Promise<DecodedError | undefined> {
    if (status === 403)
      return (await isSignedOut(String(body?.detail), readList)) ? { status: 401 } : undefined;
    if (status !== 400 || !body || Array.isArray(body) || "detail" in body) return undefined;
    const { non_field_errors: general, ...byField } = body;
    const fields = Object.entries(byField).map(([field, messages]) => [
      field,
      messagesIn(messages),
    ]);
    return {
      message: general ? messagesIn(general).join(" ") : undefined,
      fields: Object.fromEntries(fields),
    };
  },
} satisfies RestOptions;
