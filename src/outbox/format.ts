/**
 * The stored record. `docs/offline.md` describes it, and `test/outbox/format-*.json` pin it:
 * what a release has written must open in every later one.
 */
import type { MadeId } from "../action/identity.js";
import { type AnyAction, type Name, quote } from "../action/name.js";
import type { Tree } from "../model/tree.js";

const NEWEST = 2;

/** Why a record is kept and not sent: the server's refusal, or the `uuid` of the one that it fell with. */
export type Refusal = { type: Name | undefined; message: string } | { with: string };

export interface Stored {
  /** 2 if it has `ids`, `needs` or `refused`, which an older release would wrongly send. */
  readonly format: number;
  readonly uuid: string;
  /** The outbox's `key` and `version`. */
  readonly key: string;
  readonly version: number;
  /** Whoever holds the Web Lock of this name answers for it. */
  readonly page: string;
  /** Rises with each action, across tabs. */
  readonly order: number;
  readonly action: AnyAction;
  /** What `task.once` gave, in order, each with its key or `null`. */
  readonly once: readonly (readonly [key: unknown, value: unknown])[];
  /** Those props of the dispatch that are primitives. */
  readonly props: Tree;
  /** Equal to `page` while no request can have left. A release that does not know this field changes `page`. */
  readonly unsent?: string;
  /** The temporary ids that it makes, and those of others that it holds. */
  readonly ids?: readonly MadeId[];
  readonly needs?: readonly (string | number)[];
  readonly refused?: Refusal;
}

/** A record with just the fields that say something, in the oldest format that has them. */
export function tidy({ unsent, ids, needs, refused, ...rest }: Omit<Stored, "format">): Stored {
  const newer = {
    ...(ids?.length && { ids }),
    ...(needs?.length && { needs }),
    ...(refused && { refused }),
  };
  return {
    ...rest,
    ...(unsent && { unsent }),
    ...newer,
    format: Object.keys(newer).length ? 2 : 1,
  };
}

export const isUnsent = ({ unsent, page }: Stored): boolean =>
  unsent !== undefined && unsent === page;

/** The same record in another page's charge. */
export const stamped = (record: Stored, page: string): Stored => ({
  ...record,
  page,
  ...(isUnsent(record) && { unsent: page }),
});

export interface Reader {
  readonly version: number;
  readonly migrate?: (action: AnyAction, storedVersion: number) => unknown;
  knows(name: unknown): boolean;
}

/** The action that a record stands for today. Throws an error that says why there is none. */
export function readAction(record: Stored, { version, migrate, knows }: Reader): AnyAction {
  const { format, once, ids = [], needs = [] } = record;
  if (format > NEWEST)
    throw new Error(`it is in format ${format}, which a newer version of Marea wrote`);
  const isWhole =
    [record.action, once, ids, needs].every(Array.isArray) &&
    [...once, ...ids].every(Array.isArray);
  if ((format !== 1 && format !== 2) || !isWhole) throw new Error("it is corrupt");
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
  return action as AnyAction;
}

/** How an action ended, for the tabs that show it and for a page that finds its record left over. */
export interface Ending {
  readonly uuid: string;
  /** A record with this uuid and a higher `order` is a retry. */
  readonly at: number;
  readonly isDone: boolean;
  readonly ids?: readonly MadeId[];
}
