/** A server for a conventional REST API. */
import { DEV, type Tree, has, isObject, warnOfUnknown } from "../../extension.js";
import { isTransient, statusOf } from "../../network/transient.js";
import { PartlySaved, RowHasChanged, unknownOutcome } from "../send/failures.js";
import type { ListAnswer, ListRequest, ServerRequest } from "../types.js";
import { fieldsNotIn, filterFields, isEmpty, isSameValue, requestKey } from "../values.js";
import { queryUrl, rowUrl } from "./addresses.js";
import { type Endpoint, type Exchange, type RestOptions, exchange } from "./exchange.js";
import { splitForForm } from "./form.js";

type Request = ServerRequest<Tree>;
type RestFunction = <Row>(request: ServerRequest<Row>) => Promise<Row>;

export type RestServer = Record<
  "create" | "update" | "remove" | "read" | "command",
  RestFunction
> & {
  list: <Row>(request: ListRequest<Row>) => Promise<ListAnswer<Row>>;
  readFirst?: boolean;
};

const OPTIONS = "headers method unwrap fetch encode decode decodeError credentials readFirst";

/**
 * Sends `GET` and `POST` to `url`, and `PATCH`, `DELETE` and `GET` to `url/id`. Writes have an
 * `Idempotency-Key`, and an `If-Match` if the collection has versions.
 *
 * @example
 * const server = rest("/issues", { headers: () => ({ Authorization: `Bearer ${token}` }) });
 */
export function rest(url: string, options: RestOptions = {}): RestServer {
  const { method = "PATCH", readFirst } = options;
  if (typeof url !== "string") throw new TypeError("rest takes the address of a list, as text.");
  if (method !== "PATCH" && method !== "PUT")
    throw new TypeError('rest: method is "PATCH" or "PUT".');
  if (DEV) warnOfUnknown("rest", options, OPTIONS);

  const api = new Api(url, { ...options, listUrl: url });
  const server = {
    list: (request: ListRequest<Tree>) => api.list(request),
    read: (request: Request) => api.read(request),
    create: (request: Request) => api.create(request),
    update: (request: Request) => api.update(request),
    remove: (request: Request) => api.remove(request),
    command: (request: Request) => api.command(request),
    ...(readFirst && { readFirst }),
  };
  return server as RestServer;
}

class Api {
  /** For each creation that was answered without its id: where its row is. A repeat must not post again. */
  readonly #created = new Map<string, { location: string; row: unknown }>();

  constructor(
    private readonly url: string,
    private readonly options: Endpoint,
  ) {}

  async list(request: ListRequest<Tree>): Promise<unknown> {
    const url = queryUrl(this.url, { ...request.where, ...request.params });
    return (await exchange({ ...request, kind: "list" }, { method: "GET", url }, this.options))
      .answer;
  }

  async read(request: Request, url?: string): Promise<Tree | undefined> {
    const read = { ...request, kind: "read", version: undefined } as const;
    const { answer } = await exchange(
      read,
      { method: "GET", url: url ?? rowUrl(this.url, request.id) },
      this.options,
    );
    return answer as Tree | undefined;
  }

  async remove(request: Request): Promise<unknown> {
    return (await this.#write(request, "remove", "DELETE", rowUrl(this.url, request.id))).answer;
  }

  async command(request: Request): Promise<unknown> {
    const url = rowUrl(rowUrl(this.url, request.id), request.name);
    return (await this.#write(request, "command", "POST", url, request.input)).answer;
  }

  async create(request: Request): Promise<unknown> {
    const { form, rest } = splitForForm(request.fields);
    const row = await this.#post({ ...request, fields: form });
    const id = isObject(row) ? row[request.keyField ?? "id"] : undefined;
    if (isEmpty(rest) || id == null) return row;
    try {
      return await this.#updateRest({ ...request, id: id as string }, row, rest);
    } catch (cause) {
      throw new PartlySaved(row as Tree, rest, cause);
    }
  }

  async update(request: Request): Promise<unknown> {
    const { form, rest } = splitForForm(request.fields);
    const row = await this.#save({ ...request, fields: form });
    return isEmpty(rest) ? row : this.#updateRest(request, row, rest);
  }

  /** Sends as JSON the fields that a form could not hold, against the row as the form has left it. */
  async #updateRest(request: Request, saved: unknown, fields: Tree): Promise<unknown> {
    const { versionField, base: before, uuid } = request;
    const base = { ...before, ...(saved as Tree | undefined) };
    const version = (versionField && base[versionField]) as number | undefined;
    const next = {
      ...request,
      fields,
      base,
      version,
      row: { ...base, ...fields },
      uuid: requestKey(uuid, fields),
    };
    return { ...base, ...fields, ...((await this.#save(next)) as Tree | undefined) };
  }

  async #post(request: Request): Promise<unknown> {
    const { uuid, keyField = "id" } = request;
    if (!this.#created.has(uuid)) {
      const { answer: row, response } = await this.#write(
        request,
        "create",
        "POST",
        this.url,
        request.fields,
      );
      if (response.status === 202 && !has(request.fields, keyField)) {
        throw unknownOutcome(
          "The server has accepted it for later, and has not said which row it makes.",
        );
      }
      const location = response.headers.get("Location");
      if (!location || has(row, keyField) || response.status === 202) return row;
      this.#created.set(uuid, {
        row,
        location: response.url ? new URL(location, response.url).href : location,
      });
    }

    const { location, row } = this.#created.get(uuid)!;
    const loaded = await this.read(request, location).catch((error: unknown) => {
      if (isTransient(error) || statusOf(error) === 401) throw error;
    });
    this.#created.delete(uuid);
    const id = decodeURIComponent(/([^/]+)\/?$/.exec(location.replace(/[?#].*/, ""))?.[1] ?? "");
    return { [keyField]: id, ...(row as Tree | undefined), ...loaded };
  }

  async #save(request: Request): Promise<unknown> {
    const { method = "PATCH" } = this.options;
    const url = rowUrl(this.url, request.id);
    if (method === "PATCH")
      return (await this.#write(request, "update", method, url, request.fields)).answer;

    const { base = {}, fields, table, uuid } = request;
    const row = (await this.read(request)) ?? {};
    const hasChanged = (field: string): boolean =>
      has(base, field) &&
      has(row, field) &&
      ![base, fields].some((one) => isSameValue(row[field], one[field]));
    if (Object.keys(fields).some(hasChanged)) throw new RowHasChanged(row);
    const others = filterFields(
      fieldsNotIn(row, fields),
      (field) => !table?.readOnly.includes(field),
    );
    // One key must never stand for two bodies.
    const put = { ...request, uuid: requestKey(uuid, others) };
    return (await this.#write(put, "update", method, url, { ...others, ...fields })).answer;
  }

  #write(
    request: Request,
    kind: Request["kind"],
    method: string,
    url: string,
    body?: unknown,
  ): Promise<Exchange> {
    return exchange({ ...request, kind: kind! }, { method, url, body }, this.options);
  }
}
