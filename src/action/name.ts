export type Name = string | number | symbol;

export type AnyAction = readonly [Name, unknown?];

/** The name of an action that is sent to every element and store in the scope that handles it. */
export type Distributed = `distributed/${string}`;

/** The actions that Marea itself dispatches. A handler for each is optional. */
export enum Lifecycle {
  /** On joining the page, before the first render. */
  Mount = "lifecycle/mount",
  /** After `Mount`, and before a render in which props or context changed. Gets the old values. */
  Derive = "lifecycle/derive",
  /** After the first render. Gets the element. */
  Node = "lifecycle/node",
  /** When an action has failed. Gets the fault. */
  Error = "lifecycle/error",
  /** When the element's form was reset. */
  FormReset = "lifecycle/form-reset",
  /** When the browser restores or autofills the element. Gets the value. */
  FormRestore = "lifecycle/form-restore",
  /** On leaving the page. Its effects run to their end. */
  Unmount = "lifecycle/unmount",
}

export function isLifecycle(name: unknown): boolean {
  return typeof name === "string" && name.startsWith("lifecycle/");
}

export function isDistributed(name: unknown): name is string {
  return typeof name === "string" && name.startsWith("distributed/");
}

/** Object keys turn the name `0` into `"0"`. This turns it back. */
export function nameOfKey(key: Name): Name {
  return typeof key === "string" && String(+key) === key ? +key : key;
}

export function quote(name: unknown): string {
  return typeof name === "string" ? `"${name}"` : String(name);
}

/** `[name, payload]`, or `[name]` if there is no payload. */
export function toAction(name: Name, payload: unknown): AnyAction {
  return payload === undefined ? [name] : [name, payload];
}
