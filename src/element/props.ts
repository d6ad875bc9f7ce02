import { DEV, warn } from "../dev.js";
import type { Tree } from "../model/tree.js";
import { type Prop, parse, print, writeAttribute } from "./attributes.js";
import { ModelProps, type PropSource } from "./model-props.js";

/**
 * One element's props. Lit's reactive properties would do, except that they apply a property set
 * before the upgrade only at the first update, and `Mount` has to see it sooner.
 */
export class PropValues {
  /** Replaced on each change, so that an action can keep the props of its dispatch. */
  values: Tree = {};
  /** The errors of attributes that did not parse, kept until there is a store to report them to. */
  readonly errors: Error[] = [];

  readonly inModel: ModelProps;
  readonly #element: HTMLElement;
  readonly #props: readonly Prop[];
  readonly #onChange: () => void;
  readonly #unreflected = new Set<Prop>();
  /** Attributes whose next change is not to be read. */
  readonly #muted = new Set<string>();
  #reading?: Prop;

  constructor(element: HTMLElement, props: readonly Prop[], onChange: () => void) {
    this.#element = element;
    this.#props = props;
    this.#onChange = onChange;
    this.inModel = new ModelProps(
      element,
      props.filter(({ model }) => model),
    );
    for (const prop of props) {
      this.values[prop.name] = prop.initial;
      if (prop.reflect) this.#unreflected.add(prop);
      // What was set before the upgrade wins over the attribute.
      const { attribute } = prop;
      if (this.#reclaim(prop) && attribute && element.hasAttribute(attribute))
        this.#muted.add(attribute);
    }
  }

  /**
   * Takes over a subclass's class fields. They are set after this constructor has run, and hide the
   * accessors.
   */
  reclaim(): void {
    for (const prop of this.#props) if (this.#reclaim(prop)) this.#onChange();
  }

  /** A property on the element itself hides the accessor. */
  #reclaim(prop: Prop): boolean {
    const { name } = prop;
    const own = this.#element as unknown as Tree;
    if (!Object.hasOwn(own, name)) return false;
    if (own[name] !== undefined) this.values = { ...this.values, [name]: own[name] };
    if (own[name] !== undefined && prop.model) this.inModel.write(prop, own[name]);
    return delete own[name];
  }

  set(prop: Prop, value: unknown, source: PropSource = "property"): void {
    const { inModel } = this;
    if (prop.model) inModel.write(prop, value, source);
    if (!(prop.model && inModel.engine))
      this.#take(prop, value === undefined ? prop.initial : value);
    // An element with no parent is in no form, and may be in its constructor, which must not set attributes.
    if (prop.isReadByForm && this.#element.parentNode) this.#reflect(prop);
  }

  /** Copies the model's values to the `model` props, and reflects them to their attributes. */
  follow(model: Tree, { isInitial = false } = {}): void {
    for (const prop of this.inModel.all) {
      if (!this.#take(prop, model[prop.name]) || isInitial) continue;
      this.inModel.dirty.add(prop);
      if (prop.reflect) this.#reflect(prop);
    }
  }

  /** Returns whether the value has changed. */
  #take(prop: Prop, value: unknown): boolean {
    if (Object.is(this.values[prop.name], value)) return false;
    this.values = { ...this.values, [prop.name]: value };
    if (prop.reflect) this.#unreflected.add(prop);
    this.#onChange();
    return true;
  }

  readAttribute(attribute: string, text: string | null): void {
    const prop = this.#props.find((prop) => prop.attribute === attribute);
    if (!prop || this.#muted.delete(attribute)) return;
    const excerpt = text && text.length > 60 ? `${text.slice(0, 60)}…` : text;
    const where = `<${this.#element.localName}>: ${attribute}="${excerpt}"`;
    let value: unknown;
    try {
      value = parse(prop, text);
    } catch (error) {
      const { message, cause } = error as Error;
      this.errors.push(new TypeError(`${where} ${message}, so the default applies.`, { cause }));
      this.#onChange();
    }
    this.reclaim();
    if (DEV && prop.type === Boolean && text === "false") {
      warn("boolean-false", `${where} means true, as in HTML. Leave it out to mean false.`);
    }
    // The attribute that is being read is not written back, since that would change its spelling.
    this.#reading = prop;
    this.set(prop, value, "attribute");
    this.#reading = undefined;
    this.#unreflected.delete(prop);
  }

  /** Reads every attribute. This is for a server, which does not say which have changed. */
  readAttributes(): void {
    for (const prop of this.#props) {
      const text = prop.attribute && this.#element.getAttribute(prop.attribute);
      const untouched = this.values[prop.name] === prop.initial;
      if (text != null && untouched) this.readAttribute(prop.attribute!, text);
    }
  }

  reflect(): void {
    for (const prop of this.#unreflected) this.#reflect(prop);
  }

  /** A form reads these attributes whenever it likes, so they cannot wait for the next render. */
  reflectFormAttributes(): void {
    for (const prop of this.#unreflected) if (prop.isReadByForm) this.#reflect(prop);
  }

  #reflect(prop: Prop): void {
    const { attribute } = prop;
    this.#unreflected.delete(prop);
    const text = print(prop, this.values[prop.name]);
    if (!attribute || prop === this.#reading || text === this.#element.getAttribute(attribute))
      return;
    this.#muted.add(attribute);
    writeAttribute(this.#element, attribute, text);
    this.#muted.delete(attribute);
  }
}
