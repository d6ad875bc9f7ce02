import { sendOrDefer } from "../action/defer.js";
import { Run } from "../action/run.js";
import { Mutation } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import type { StoreEngine } from "../store/store-engine.js";
import { type Prop, parse } from "./attributes.js";

/** Being a lifecycle action, it is allowed by every policy. */
const SET = "lifecycle/set";

/** The props that are keys of an element's model, which both the page and the element write. */
export class ModelProps {
  engine?: StoreEngine;
  /** Those that were written other than by their attribute, since the last reset of the form. */
  readonly dirty = new Set<Prop>();
  /** What the page has given before there was a store. */
  readonly #early: Tree = {};
  /** What the attributes said before any was reflected. */
  readonly #first = new Map<Prop, string | null>();
  #declared: Tree = {};

  constructor(
    private readonly element: HTMLElement,
    readonly all: readonly Prop[],
  ) {}

  /** The initial model, given the one that the definition has. */
  seed(declared: Tree): Tree {
    if (!this.all.length) return declared;
    const model = { ...(this.#declared = declared) };
    for (const prop of this.all) {
      model[prop.name] = this.#orDefault(prop, this.#early[prop.name]);
      this.#first.set(prop, this.#textOf(prop));
    }
    return model;
  }

  /** Sets a key as a finished action, so that it stays whatever becomes of those in flight. */
  write(prop: Prop, given: unknown, isAttribute?: boolean): void {
    const { engine, dirty } = this;
    const { name } = prop;
    // As for an <input>: once it has been written, its attribute is only what a reset goes back to.
    if (isAttribute && dirty.has(prop) && !prop.reflect && "formResetCallback" in this.element)
      return;
    if (!isAttribute) dirty.add(prop);
    if (!engine) return void (this.#early[name] = given);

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
  get resting(): Tree {
    const valueOf = (prop: Prop): unknown => {
      try {
        return parse(prop, prop.reflect ? this.#first.get(prop)! : this.#textOf(prop));
      } catch {
        // That was reported when the attribute was read.
      }
    };
    return Object.fromEntries(
      this.all.map((prop) => [prop.name, this.#orDefault(prop, valueOf(prop))]),
    );
  }

  #textOf({ attribute }: Prop): string | null {
    return attribute ? this.element.getAttribute(attribute) : null;
  }

  #orDefault({ name, initial, hasDefault }: Prop, value: unknown): unknown {
    if (value !== undefined) return value;
    return hasDefault || !(name in this.#declared) ? initial : this.#declared[name];
  }
}
