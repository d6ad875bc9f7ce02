/** Development only: what beginners get wrong in the options of an element. */
import { warn } from "../dev.js";
import { isObject } from "../model/tree.js";
import { warnOfUnknown } from "../store/dev-checks.js";

const OPTIONS =
  "model controller view styles shadow aria states provide form register props consume methods";
const PROP_OPTIONS = "type default attribute reflect model values converter";

export function warnOfBadOptions(tag: string, options: unknown): void {
  if (!isObject(options)) return;
  warnOfUnknown(`<${tag}>`, options, OPTIONS);
  warnOfUnknown(`<${tag}>, in form`, options.form, "value error");
  for (const [name, prop] of Object.entries(options.props ?? {}))
    warnOfUnknown(`<${tag}>, in the prop "${name}"`, prop, PROP_OPTIONS);
  if ([options.styles].flat(Infinity).some((style) => typeof style === "string" && style)) {
    warn(
      "text-styles",
      `<${tag}>: styles is a text. Write css\`…\`, or unsafeCSS(text) for a file of your own.`,
    );
  }
}
