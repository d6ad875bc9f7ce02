import { sendOrDefer } from "../action/defer.js";
import { Run } from "../action/run.js";
import { Mutation } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import type { StoreEngine } from "../store/store-engine.js";
import { type Prop, parse, print, writeAttribute } from "./attributes.js";

/** The action that sets a prop. It is a lifecycle action, so no policy can forbid it. */
const SET = "lifecycle/set";

/** How the page has set a prop. */
export type PropSource = "property" | "attribute";

/** The props that are keys of an element's model, which both the page and the element write. */
export class ModelProps {
  engine?: StoreEngine;
  /**
   * The props that were written other than through their attribute, since the form was last reset.
   */
  readonly dirty = new Set<Prop>();
  /** The values that the page set before the element had a store. */
  readonly #early: Tree = {};
  /** The attribute text that a reset goes back to, for the props whose attribute cannot hold it. */
  readonly #resetTexts = new Map<Prop, string | null>();
  #declared: Tree = {};

  constructor(
    private readonly element: HTMLElement,
    readonly all: readonly Prop[],
  ) {}

  /** Returns the definition's model with the props' initial values in it. */
  seed(declared: Tree): Tree {
    if (!this.all.length) return declared;
    this.#declared = declared;
    const model = { ...declared };
    for (const prop of this.all) {
      model[prop.name] = this.#orDefault(prop, this.#early[prop.name]);
      // Reflecting will overwrite the attribute.
      if (prop.reflect && !this.#resetTexts.has(prop))
        this.#resetTexts.set(prop, this.#textOf(prop));
    }
    return model;
  }

  /**
   * Sets a key as a finished action, so that the value stays whatever becomes of the actions in
   * flight.
   */
  write(prop: Prop, given: unknown, source: PropSource = "property"): void {
    const isAttribute = source === "attribute";
    const { engine, dirty } = this;
    const { name } = prop;
    // As in an <input>: once the prop has been written, its attribute is only the value that a
    // reset goes back to.
    if (isAttribute && dirty.has(prop) && !prop.reflect && "formResetCallback" in this.element)
      return;
    if (!isAttribute) dirty.add(prop);
    if (!engine) {
      this.#early[name] = given;
      return;
    }

    const value = this.#orDefault(prop, given);
    void sendOrDefer([SET], () => {
      const run = new Run(engine, SET, { [name]: value }, []);
      const { line, state } = engine.timeline;
      if (line.first || !Object.is(state.model[name], value)) {
        run.trace("dispatch");
        run.finish(undefined, new Mutation((draft) => (draft[name] = value)));
      }
      if (isAttribute) dirty.delete(prop);
      return run.done;
    });
  }

  /** What a reset of the form gives each key. */
  get resetValues(): Tree {
    const valueOf = (prop: Prop): unknown => {
      try {
        return parse(
          prop,
          this.#resetTexts.has(prop) ? this.#resetTexts.get(prop)! : this.#textOf(prop),
        );
      } catch {
        // The bad attribute was reported when it was read.
      }
    };
    return Object.fromEntries(
      this.all.map((prop) => [prop.name, this.#orDefault(prop, valueOf(prop))]),
    );
  }

  /** As in an `<input>`, this also sets the value, unless the user or the page has written that. */
  setResetValue(prop: Prop, value: unknown): void {
    const text = print(prop, value);
    if (prop.attribute && !prop.reflect) return writeAttribute(this.element, prop.attribute, text);
    this.#resetTexts.set(prop, text);
    if (!this.dirty.has(prop)) this.write(prop, value, "attribute");
  }

  #textOf({ attribute }: Prop): string | null {
    return attribute ? this.element.getAttribute(attribute) : null;
  }

  #orDefault({ name, initial, hasDefault }: Prop, value: unknown): unknown {
    if (value !== undefined) return value;
    return hasDefault || !(name in this.#declared) ? initial : this.#declared[name];
  }
}
