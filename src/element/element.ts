import { ReactiveElement } from "lit";
import { DEV, warn } from "../dev.js";
import type { Module } from "../module.js";
import { checkModel } from "../store/check.js";
import { sheetsOf } from "../view/styles.js";
import { className, describeProps } from "./attributes.js";
import { BaseElement, CONNECTOR } from "./base.js";
import { warnOfBadOptions } from "./dev-checks.js";
import { FormElement, defineResetProperty } from "./form.js";
import type { Definition, ElementClass, ElementOptions } from "./options.js";

export const hooks: {
  /**
   * `marea/hot` sets this. It returns whether it has put the new definition into the existing
   * class.
   */
  redefine?: (existing: CustomElementConstructor, next: typeof BaseElement) => boolean;
} = {};

/**
 * Defines a custom element, and returns its class.
 *
 * @example
 * create.element<Module>("x-profile", {
 *   model: { name: "" },
 *   props: { userId: { type: Number, default: 0 } },
 *   controller,
 *   view,
 * });
 */
export function element<M extends Module>(
  tag: string,
  options: ElementOptions<M> & { form: object },
): ElementClass<M, "form">;
export function element<M extends Module>(tag: string, options: ElementOptions<M>): ElementClass<M>;
export function element<M extends Module>(
  tag: string,
  options: ElementOptions<M>,
): ElementClass<M> {
  if (DEV) warnOfBadOptions(tag, options);
  const { props = {}, consume = {} } = options;
  const created = createClass({ ...options, tag, props, consume } as unknown as Definition);
  const existing = options.register !== false && customElements.get(tag);
  if (existing) {
    if (!hooks.redefine?.(existing, created)) {
      warn("tag-taken", `<${tag}> is defined already, so the first definition stays.`);
    }
  } else if (options.register !== false) customElements.define(tag, created);
  return (existing || created) as never;
}

function createClass(definition: Definition): typeof BaseElement {
  const { tag, model, view, controller } = definition;
  if (typeof model !== "function") checkModel(model, `<${tag}>`);
  if (typeof view !== "function") throw new TypeError(`<${tag}>: pass a view from create.view.`);
  if (controller && !controller.routes) {
    throw new TypeError(`<${tag}>: pass a controller from create.controller.`);
  }

  const Base = definition.form ? FormElement : BaseElement;
  class Created extends Base {
    static override shadowRootOptions = { ...Base.shadowRootOptions, ...Object(definition.shadow) };
    static override definition = definition;
    static override props = describeProps(tag, definition.props);
    static override styles = sheetsOf(definition.styles);
  }

  Object.defineProperty(Created, "name", { value: className(tag) });
  defineMethods(Created);

  for (const prop of Created.props) {
    const { name } = prop;
    checkMember(tag, "prop", name);
    if (definition.form) defineResetProperty(Created.prototype, prop, definition);
    const isReadByForm = /^(name|disabled)$/.test(name) || (name === "form" && prop.reflect);
    if (definition.form && isReadByForm) Object.assign(prop, { reflect: true, isReadByForm });
    Object.defineProperty(Created.prototype, name, {
      configurable: true,
      enumerable: true,
      get(this: BaseElement) {
        return (prop.model ? this[CONNECTOR].model : this[CONNECTOR].props.values)[name];
      },
      set(this: BaseElement, value: unknown) {
        this[CONNECTOR].props.set(prop, value);
      },
    });
  }
  return Created;
}

/**
 * A prop or a method may replace a native member, such as `focus`, but not one of Lit's or Marea's.
 */
function checkMember(tag: string, kind: string, name: string): void {
  const native = Object.getPrototypeOf(ReactiveElement.prototype) as object;
  if (name in BaseElement.prototype && !(name in native)) {
    throw new TypeError(`<${tag}>: a ${kind} cannot be called "${name}", which the element uses.`);
  }
}

export function defineMethods({ definition, prototype }: typeof BaseElement): void {
  for (const [name, method] of Object.entries(definition.methods ?? {})) {
    checkMember(definition.tag, "method", name);
    if (typeof method !== "function" || name in definition.props) {
      throw new TypeError(
        `<${definition.tag}>: the method "${name}" must be a function, and no prop.`,
      );
    }
    Object.defineProperty(prototype, name, {
      configurable: true,
      writable: true,
      value(this: BaseElement, ...args: unknown[]) {
        return method(this[CONNECTOR].engine.self, ...args);
      },
    });
  }
}
