/**
 * The stored text. `docs/reference/formats.md` describes it, and `test/persist/format-1.txt` pins it:
 * what a release has written must open in every later one.
 */
import { stringify, unflatten } from "devalue";
import { IoError, Maybe, type Name, type Tree, Variant, isObject, isPlain } from "../extension.js";

const FORMAT = 1;

/** Each gives a list for a value that it takes, and `false` for any other. */
const reducers: Record<string, (value: unknown) => unknown> = {
  Maybe: (maybe) =>
    maybe instanceof Variant && [maybe.kind, maybe.kind === "fault" ? maybe.error : maybe.value],
  Error: (error) =>
    error instanceof Error && [error.name, error.message, (error as Partial<IoError>).type],
  // devalue refuses this key. As a list of entries it is plain data.
  Entries: (object) =>
    isObject(object) && Object.hasOwn(object, "__proto__") && Object.entries(object),
};

const revivers = {
  Maybe: ([kind, content]: [string, unknown]) =>
    kind === "absent"
      ? Maybe.Absent()
      : kind === "fault"
        ? Maybe.Fault(content)
        : Maybe.Present(content),
  Error: ([name, message, type]: [string, string, Name]) =>
    name === "IoError" ? new IoError(type, message) : Object.assign(new Error(message), { name }),
  Entries: (entries: [string, unknown][]) => Object.fromEntries(entries),
};

export function encode(state: Tree, version: number): string {
  return `{"marea":${FORMAT},"version":${version},"state":${stringify(state, reducers)}}`;
}

/** Throws an error that says what is wrong with the text. */
export function decode(text: string): { state: Tree; version: number } {
  const corrupt = (cause?: unknown): Error => new Error("the stored text is corrupt", { cause });
  let stored: unknown;
  try {
    stored = JSON.parse(text);
  } catch (error) {
    throw corrupt(error);
  }
  if (!isObject(stored) || typeof stored.marea !== "number") {
    throw new Error("the stored text is corrupt, or was not written by Marea");
  }
  if (stored.marea > FORMAT) {
    throw new Error(`it is in format ${stored.marea}, which a newer version of Marea wrote`);
  }
  let state: unknown;
  try {
    state = unflatten(stored.state as unknown[], revivers);
  } catch (error) {
    throw corrupt(error);
  }
  if (stored.marea !== FORMAT || !isPlain(state) || typeof stored.version !== "number")
    throw corrupt();
  return { state, version: stored.version };
}
