/**
 * The stored record. `docs/reference/formats.md` describes it, and `test/outbox/format-*.json` pin it:
 * what a release has written must open in every later one.
 */
import {
  type AnyAction,
  type CreatedId,
  type FieldErrors,
  type Name,
  type Tree,
  isObject,
  quote,
  summarize,
} from "../extension.js";
import { type Id, statusOfId, translate } from "../ids/across-pages.js";
import { bodyOf } from "../network/transient.js";

const NEWEST_FORMAT = 2;

/** A `CreatedId` as it is stored. */
export type StoredId = readonly [key: unknown, tempId: Id, realId?: unknown];

export const toStoredIds = (ids: readonly CreatedId[] = []): StoredId[] =>
  ids.map(({ key, tempId, realId }) =>
    realId === undefined ? [key, tempId] : [key, tempId, realId],
  );

/** The ids that the action of a record, or of an ending, has made. */
export const createdIdsOf = ({ ids = [] }: { ids?: readonly StoredId[] }): CreatedId[] =>
  ids.map(([key, tempId, realId]) => ({ key, tempId, realId }));

export const unidentifiedIdsOf = (record: StoredRecord): Id[] =>
  createdIdsOf(record).flatMap(({ tempId, realId }) => (realId === undefined ? tempId : []));

export const tempIdsOf = (record: { ids?: readonly StoredId[] }): Id[] =>
  createdIdsOf(record).map(({ tempId }) => tempId);

/**
 * Why a record is kept and not sent: the server's refusal, or the `uuid` of the creation that it
 * was rolled back with.
 */
export type Refusal = ServerRefusal | { with: string };

export interface ServerRefusal {
  type: Name | undefined;
  message: string;
  /** The parsed body of the server's answer, if it had one. */
  data?: unknown;
  /** The error's own `fields`, if it had them. */
  fields?: FieldErrors;
}

export interface StoredRecord {
  /**
   * 2 if the record has `ids`, `needs` or `refused`. A release that reads only format 1 would
   * ignore those, and send it.
   */
  readonly format: number;
  readonly uuid: string;
  /** The outbox's `key` and `version`. */
  readonly key: string;
  readonly version: number;
  /** Whoever holds the Web Lock of this name is responsible for sending the record. */
  readonly page: string;
  /** Rises with each action, across tabs. */
  readonly order: number;
  readonly action: AnyAction;
  /** What `task.once` gave, in order, each with its key or `null`. */
  readonly once: readonly (readonly [key: unknown, value: unknown])[];
  /** Those props of the dispatch that are primitives. */
  readonly props: Tree;
  /**
   * Equal to `page` while no request can have left. A release that reads only format 1 ignores this
   * field, but changes `page` before it sends.
   */
  readonly unsent?: string;
  /**
   * `ids` are the temporary ids that the action makes. `needs` are those of other actions that it
   * holds.
   */
  readonly ids?: readonly StoredId[];
  readonly needs?: readonly Id[];
  readonly refused?: Refusal;
  /** The time before which the server's `Retry-After` has asked not to be sent the action again. */
  readonly notBefore?: number;
  /** What an attempt has left for the next one. Only `marea/sync` writes it. */
  readonly note?: unknown;
}

/** Drops a record's empty fields, and gives it the oldest format that has the rest. */
export function compactRecord({
  unsent,
  ids,
  needs,
  refused,
  notBefore,
  note,
  ...rest
}: Omit<StoredRecord, "format">): StoredRecord {
  const newer = {
    ...(ids?.length && { ids }),
    ...(needs?.length && { needs }),
    ...(refused && { refused }),
  };
  return {
    ...rest,
    ...(unsent && { unsent }),
    ...(notBefore && { notBefore }),
    ...(note !== undefined && { note }),
    ...newer,
    format: Object.keys(newer).length ? 2 : 1,
  };
}

export const isUnsent = ({ unsent, page }: StoredRecord): boolean =>
  unsent !== undefined && unsent === page;

/** The same record, owned by another page. */
export const withOwner = (record: StoredRecord, page: string): StoredRecord => ({
  ...record,
  page,
  ...(isUnsent(record) && { unsent: page }),
});

export const isIdentifiedId = (id: Id): boolean => statusOfId(id) === "identified";

/** The record with the real id in place of each temporary id that has one. */
export function withRealIds(record: StoredRecord): StoredRecord {
  const { action, once, props, needs } = record;
  const stillNeeded = needs?.filter((id) => !isIdentifiedId(id));
  return compactRecord({ ...record, ...translate({ action, once, props }), needs: stillNeeded });
}

export class CorruptRecord extends Error {
  override message = "it is corrupt";
}

export interface ActionReader {
  readonly version: number;
  readonly migrate?: (action: AnyAction, storedVersion: number) => unknown;
  knows(name: unknown): boolean;
  /** Whether an action, with its refusal if it has one, has all that is needed. */
  readonly isWhole?: (action: AnyAction, refusal?: ServerRefusal) => boolean;
}

/**
 * Returns the action that a record stands for in this version of the app, or throws an error that
 * says why there is none.
 */
export function readAction(
  record: StoredRecord,
  { version, migrate, knows, isWhole }: ActionReader,
): AnyAction {
  const { format, once, ids = [], needs = [] } = record;
  if (format > NEWEST_FORMAT)
    throw new Error(`it is in format ${format}, which a newer version of Marea wrote`);
  const hasLists =
    [record.action, once, ids, needs].every(Array.isArray) &&
    [...once, ...ids].every(Array.isArray);
  if ((format !== 1 && format !== 2) || !hasLists) throw new CorruptRecord();
  let action: unknown = record.action;
  if (record.version !== version) {
    const versions = `version ${record.version} is stored and this is version ${version}`;
    if (record.version > version) throw new Error(`the newer ${versions}`);
    if (!migrate) throw new Error(`${versions}, but there is no migrate function`);
    action = migrate(structuredClone(record.action), record.version);
    if (!Array.isArray(action))
      throw new Error(`${versions}, and migrate did not return an action`);
  }
  const [name] = action as AnyAction;
  if (!knows(name)) throw new Error(`${quote(name)} is not one of its actions`);
  const refusal = record.refused as ServerRefusal | undefined;
  if (isWhole?.(action as AnyAction, refusal) === false) throw new CorruptRecord();
  return action as AnyAction;
}

/** How an action ended, for the tabs that show it and for a page that finds its record left over. */
export interface Ending {
  readonly uuid: string;
  /** A record with this uuid and a higher `order` is a retry. */
  readonly at: number;
  readonly isDone: boolean;
  /** The action's first `order`. A retry takes a new turn, but is no newer an edit. */
  readonly madeAt?: number;
  readonly ids?: readonly StoredId[];
}

/** What is stored of an error. A body that cannot be cloned is left out, so that the record can still be stored. */
export function toRefusal(action: Name, error: unknown): ServerRefusal {
  const { type, message } = summarize(action, error);
  const refusal: ServerRefusal = { type: typeof type === "symbol" ? undefined : type, message };
  try {
    if (isObject(error) && error.fields) refusal.fields = structuredClone(error.fields as never);
    const data = structuredClone(bodyOf(error));
    return data === undefined ? refusal : { ...refusal, data };
  } catch {
    return refusal;
  }
}
