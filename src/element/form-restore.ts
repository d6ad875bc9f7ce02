/** What the browser keeps of a form control for when the user comes back, and putting that back. */
import { changesOf } from "../model/changes.js";
import type { Tree } from "../model/tree.js";
import { type Prop, parse, print } from "./attributes.js";
import { isTextField } from "./implicit-submit.js";
import type { ModelProps } from "./model-props.js";

/** The state starts with this when it holds the control's `model` props. */
const PROPS_PREFIX = "marea:";
/** Stands in that state for a prop that text cannot hold, such as a list of files. */
const NOT_KEPT = false;

/** Whether there is a password field inside, also in the shadow root of another element. */
export function hasPasswordField(root: ParentNode | undefined): boolean {
  return [...(root?.querySelectorAll("*") ?? [])].some(
    (element) =>
      element.matches("[type=password]") || hasPasswordField(element.shadowRoot ?? undefined),
  );
}

function holdsFile(value: unknown): boolean {
  const isFile = (inner: unknown): boolean => inner instanceof Blob || inner instanceof FileList;
  return changesOf({ value }).some((part) => isFile(part.value));
}

export function encodeProps(props: readonly Prop[], model: Tree): string {
  const texts = props.map((prop) =>
    holdsFile(model[prop.name]) ? NOT_KEPT : print(prop, model[prop.name]),
  );
  return PROPS_PREFIX + JSON.stringify(texts);
}

/** Sets the props from a state that `encodeProps` made. Returns `false` for any other state. */
export function restoreProps(props: ModelProps, state: unknown): boolean {
  if (typeof state !== "string" || !state.startsWith(PROPS_PREFIX) || !props.all.length)
    return false;
  const texts = JSON.parse(state.slice(PROPS_PREFIX.length)) as (string | null | typeof NOT_KEPT)[];
  for (const [index, prop] of props.all.entries()) {
    const text = texts[index] ?? null;
    if (text === NOT_KEPT) continue;
    props.write(prop, parse(prop, text) ?? (prop.type === Boolean ? false : null));
  }
  return true;
}

/** Puts text in a field as if the user had typed it. */
export function restoreText(field: unknown, state: unknown): void {
  if (typeof state !== "string" || !isTextField(field) || field.value === state) return;
  field.value = state;
  for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
}
