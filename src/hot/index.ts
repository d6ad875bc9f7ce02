/**
 * Import this once, in development. Defining a tag again then swaps the controller, view and
 * styles of its live elements, and keeps their models.
 *
 * @example
 * if (import.meta.hot) await import("marea/hot");
 */
import { adoptStyles } from "lit";
import { warn } from "../dev.js";
import { BaseElement, CONNECTOR } from "../element/base.js";
import { defineMethods, hooks } from "../element/element.js";
import { adoptAround } from "../element/sheets.js";
import { Boundary } from "../model/mutation.js";

type Class = typeof BaseElement;

/** What the browser fixes when a tag is defined, or an element when it is made. */
function fixedPart({ props, definition: { shadow, form, consume } }: Class): string {
  const names = props.map(({ name, attribute, model }) => [name, attribute, model]);
  return JSON.stringify([names, shadow ?? true, !!form, Object.keys(consume)]);
}

function swap(element: BaseElement): void {
  const connector = element[CONNECTOR];
  const { definition, elementStyles } = element.constructor as Class;
  if (connector.definition === definition) return;
  const { props } = connector;
  for (const prop of (element.constructor as Class).props) {
    const old = connector.definition.props[prop.name]?.default;
    const isUnset =
      Object.is(props.values[prop.name], old) &&
      !(prop.attribute && !prop.reflect && element.hasAttribute(prop.attribute));
    if (isUnset && !prop.model) props.set(prop, prop.initial);
  }
  connector.definition = definition;

  const { engine } = connector;
  const { model, controller } = definition;
  const defaults = typeof model === "function" ? model(connector.props.values) : model;
  engine.adopt(controller);
  engine.timeline.meta.boundary = Boundary.Default;
  engine.self.store.restore({ ...defaults, ...engine.timeline.confirmed });
  if (engine.owner.mounted) {
    engine.owner.leave();
    engine.owner.join();
  }
  if (definition.shadow === false) adoptAround(element, elementStyles);
  else adoptStyles(element.renderRoot as ShadowRoot, elementStyles);
  element.requestUpdate();
}

/** Swaps the elements in the page, and takes the old light-DOM styles out of each root. */
function visit(root: Document | ShadowRoot, existing: Class, outdated: unknown[]): void {
  if (existing.definition.shadow === false) {
    root.adoptedStyleSheets = root.adoptedStyleSheets.filter((sheet) => !outdated.includes(sheet));
  }
  for (const element of root.querySelectorAll("*")) {
    if (element instanceof existing) swap(element);
    if (element.shadowRoot) visit(element.shadowRoot, existing, outdated);
  }
}

hooks.redefine = (constructor, next) => {
  if (!(constructor.prototype instanceof BaseElement)) return false;
  const existing = constructor as Class;
  if (fixedPart(existing) !== fixedPart(next)) {
    const { tag } = next.definition;
    warn("hot-reload", `<${tag}>: reload the page for its new props, consume, shadow or form.`);
  }
  const outdated = existing.elementStyles.map((style) =>
    "styleSheet" in style ? style.styleSheet : style,
  );
  existing.definition = next.definition;
  defineMethods(existing);
  // The accessors hold these very objects.
  for (const prop of existing.props) {
    Object.assign(
      prop,
      next.props.find(({ name }) => name === prop.name),
      { attribute: prop.attribute },
    );
  }
  existing.elementStyles = next.styles as Class["elementStyles"];

  // An element that is out of the page catches up at the update that follows its return.
  if (!Object.hasOwn(existing.prototype, "shouldUpdate")) {
    const inherited = Reflect.get(existing.prototype, "shouldUpdate") as () => boolean;
    Reflect.set(existing.prototype, "shouldUpdate", function (this: BaseElement) {
      swap(this);
      return inherited.call(this);
    });
  }
  visit(document, existing, outdated);
  return true;
};
