/**
 * The stored record. `docs/offline.md` describes it, and `test/outbox/format-1.json` pins it:
 * what a release has written must open in every later one.
 */
import { type AnyAction, quote } from "../action/name.js";
import type { Tree } from "../model/tree.js";

export const FORMAT = 1;

export interface Stored {
  readonly format: number;
  readonly uuid: string;
  /** The outbox's `key` and `version`. */
  readonly key: string;
  readonly version: number;
  /** The page that answers for it, and that holds the Web Lock of this name. */
  page: string;
  /** Rises with each action. */
  readonly order: number;
  readonly action: AnyAction;
  /** What `task.once` gave, in order, each with its key or `null`. */
  readonly once: [key: unknown, value: unknown][];
  /** Those props of the dispatch that are primitives. */
  readonly props: Tree;
}

export interface Reader {
  readonly version: number;
  readonly migrate?: (action: AnyAction, storedVersion: number) => unknown;
  knows(name: unknown): boolean;
}

/** The action that a record stands for today. Throws an error that says why there is none. */
export function readAction(record: Stored, { version, migrate, knows }: Reader): AnyAction {
  if (record.format > FORMAT)
    throw new Error(`it is in format ${record.format}, which a newer version of Marea wrote`);
  if (record.format !== FORMAT || ![record.action, record.once].every(Array.isArray))
    throw new Error("it is corrupt");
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
