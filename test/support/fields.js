import "@awesome.me/webawesome/dist/components/checkbox/checkbox.js";
import "@awesome.me/webawesome/dist/components/input/input.js";
import "@awesome.me/webawesome/dist/components/radio-group/radio-group.js";
import "@awesome.me/webawesome/dist/components/select/select.js";
import "@awesome.me/webawesome/dist/components/slider/slider.js";
import "@awesome.me/webawesome/dist/components/switch/switch.js";
import "@awesome.me/webawesome/dist/components/textarea/textarea.js";
import "@shoelace-style/shoelace/dist/components/checkbox/checkbox.js";
import "@shoelace-style/shoelace/dist/components/input/input.js";
import "@shoelace-style/shoelace/dist/components/option/option.js";
import "@shoelace-style/shoelace/dist/components/radio-group/radio-group.js";
import "@shoelace-style/shoelace/dist/components/radio/radio.js";
import "@shoelace-style/shoelace/dist/components/range/range.js";
import "@shoelace-style/shoelace/dist/components/select/select.js";
import "@shoelace-style/shoelace/dist/components/switch/switch.js";
import "@shoelace-style/shoelace/dist/components/textarea/textarea.js";
import { tick } from "./index.js";

/** The native field itself, or the one inside a library's. */
export const inner = (field) => field.shadowRoot?.querySelector("input, textarea") ?? field;

/** Types through the browser's own editing, which raises real input events. */
export async function type(field, keys, { replace } = {}) {
  inner(field).focus();
  if (replace) inner(field).select();
  for (const key of keys) {
    document.execCommand(key === "\b" ? "delete" : "insertText", false, key);
    await tick();
  }
}

export function fire(target, ...types) {
  for (const name of types)
    target.dispatchEvent(new Event(name, { bubbles: true, composed: name !== "change" }));
}
