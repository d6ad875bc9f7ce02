import { type ElementPart, noChange } from "lit";
import type { Outcome } from "../action/outcome.js";
import { isObject, isThenable } from "../model/tree.js";
import { type BindOptions, Binding } from "./binding.js";
import type { Bindable } from "./codec.js";

export type { BindOptions };
export type OnChange = (value: Bindable) => unknown;

/**
 * `bind(value, onChange)`. If `onChange` gives the handle of an edit of `marea/sync`, a focused control
 * keeps its text through that edit's answer. Otherwise a server that trims would take the space away
 * that the user has just typed.
 */
export class ValueBinding extends Binding {
  #onChange!: OnChange;
  /** The outcomes of those edits, each until the render that follows it. */
  readonly #outcomes = new Set<PromiseLike<Outcome>>();

  render(_value: Bindable, _onChange: OnChange, _options: BindOptions): unknown {
    return noChange;
  }

  override update(
    part: ElementPart,
    [value, onChange, options]: Parameters<ValueBinding["render"]>,
  ): unknown {
    this.#onChange = onChange;
    this.show(part, value, options);
    return noChange;
  }

  protected onChange(value: Bindable): unknown {
    const result = this.#onChange(value);
    if (!isObject(result) || !isThenable(result.outcome)) return result;
    if (this.hasFocus && this.field.isTypedInto) this.held = { typed: value };
    void this.#follow(result.outcome as PromiseLike<Outcome>);
    return undefined;
  }

  /** Any value but the answer may be a colleague's change or another row, and replaces the text. */
  protected onNews(): void {
    if (!this.held || !this.#outcomes.size) return this.release();
    const outcomes = [...this.#outcomes];
    // An edit ends in the same task as its answer shows, so by now its outcome is there.
    queueMicrotask(async () => {
      const ended = await Promise.all(
        outcomes.map((outcome) => Promise.race([outcome, undefined])),
      );
      if (!ended.some((outcome) => outcome && outcome.status !== "aborted")) this.release();
    });
  }

  protected onBlur(): void {
    if (!this.hasFocus) this.release();
  }

  async #follow(outcome: PromiseLike<Outcome>): Promise<void> {
    this.#outcomes.add(outcome);
    await outcome;
    await this.rendered;
    this.#outcomes.delete(outcome);
  }
}
