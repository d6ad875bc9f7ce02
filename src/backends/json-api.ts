import type { DecodedError, RestOptions, RestRequest } from "../sync/index.js";
import { renameParameters, withParameters } from "./address.js";

type Fields = Record<string, unknown>;

interface Identifier {
  type: string;
  id: string;
}

interface ResourceObject extends Identifier {
  attributes?: Fields;
  relationships?: Record<string, { data?: Identifier | Identifier[] | null }>;
}

interface Document {
  data?: ResourceObject | ResourceObject[];
  errors?: { title?: string; detail?: string; source?: { pointer?: string } }[];
  links?: { next?: unknown };
  meta?: { count?: number; total?: number };
}

const MEDIA_TYPE = "application/vnd.api+json";
const PAGE_SIZE = 50;

/** A relationship becomes a field that holds the other row's id, or a list of ids. */
function rowOf({ id, attributes, relationships = {} }: ResourceObject): Fields {
  const refs = Object.entries(relationships).flatMap(([name, { data }]) => {
    if (data === undefined) return [];
    return [[name, Array.isArray(data) ? data.map((one) => one.id) : (data?.id ?? null)]];
  });
  return { ...attributes, ...Object.fromEntries(refs), id };
}

/** A table is named for its resource type. */
function resourceOf(
  { id, table }: RestRequest,
  { id: _id, ...fields }: Fields,
): Partial<ResourceObject> {
  const attributes: Fields = {};
  const relationships: Fields = {};
  for (const [name, value] of Object.entries(fields)) {
    const type = table?.refs[name];
    const identify = (one: unknown): unknown => (one == null ? null : { type, id: String(one) });
    if (typeof type !== "string") attributes[name] = value;
    else
      relationships[name] = { data: Array.isArray(value) ? value.map(identify) : identify(value) };
  }
  const identity = { type: table?.name, id: id === undefined ? undefined : String(id) };
  return { ...identity, attributes, relationships } as Partial<ResourceObject>;
}

/**
 * Options of `rest` for a JSON:API server.
 *
 * @example
 * const server = rest("/api/invoices", jsonApi);
 */
export const jsonApi = {
  readFirst: true,

  encode(request, { url, headers, body }) {
    const { kind, where = {}, order, page = 1, size = PAGE_SIZE } = request;
    const accept = { ...headers, Accept: MEDIA_TYPE };
    if (kind === "create" || kind === "update") {
      const data = resourceOf(request, body as Fields);
      return { headers: { ...accept, "Content-Type": MEDIA_TYPE }, body: { data } };
    }
    if (kind !== "list") return { headers: accept };
    const filtered = renameParameters(url, (name) => (name in where ? `filter[${name}]` : name));
    const paging = { sort: order, "page[offset]": (page - 1) * size, "page[limit]": size };
    return { headers: accept, url: withParameters(filtered, paging) };
  },

  decode({ data, links, meta }: Document) {
    if (!Array.isArray(data)) return data && rowOf(data);
    return { rows: data.map(rowOf), count: meta?.count ?? meta?.total, hasMore: !!links?.next };
  },

  decodeError(body: Document | undefined): DecodedError {
    const fields = new Map<string, string[]>();
    const general: string[] = [];
    for (const { title, detail = title, source } of body?.errors ?? []) {
      const field = /^\/data\/(?:attributes|relationships)\/([^/]+)/.exec(
        source?.pointer ?? "",
      )?.[1];
      if (detail && field) fields.set(field, [...(fields.get(field) ?? []), detail]);
      else if (detail) general.push(detail);
    }
    return { message: general.join(" "), fields: Object.fromEntries(fields) };
  },
} satisfies RestOptions;
