import { type Frame, callEach, currentFrame, outside } from "../action/ambient.js";
import type { Snapshot } from "../model/apply.js";
import { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import { type Question, answer, validator } from "../model/validate.js";
import { Tracked } from "./lens.js";
import { type Read, type Reads, type Source, currentReads } from "./reads.js";

export function listen<T>(listeners: Set<T>, listener: T): () => void {
  if (typeof listener !== "function") throw new TypeError("A listener must be a function.");
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export function checkModel(model: unknown, label: string): Tree {
  const prototype: unknown = model && Object.getPrototypeOf(model);
  if (!model || (prototype !== Object.prototype && prototype !== null)) {
    throw new TypeError(`${label}: the model must be a plain object.`);
  }
  if (Object.hasOwn(model, "errors")) {
    throw new TypeError(`${label}: the model declares "errors", which Marea owns. Rename it.`);
  }
  return model as Tree;
}

/** One answer of `validate` that a view has read. */
class Answer implements Read {
  readonly value: unknown;
  #snapshot: Snapshot;

  constructor(
    private readonly timeline: Timeline,
    private readonly question: Question,
  ) {
    this.value = answer((this.#snapshot = timeline.state), question);
  }

  changed(): boolean {
    const { state } = this.timeline;
    if (state === this.#snapshot) return false;
    if (!Object.is(answer(state, this.question), this.value)) return true;
    this.#snapshot = state;
    return false;
  }
}

/** The readable side of a store: its model, marks, props and context, and who hears of changes. */
export class StoreState implements Source {
  readonly timeline: Timeline;
  props: Tree = {};
  context: Tree = {};
  /** These hear of changes to the model or its marks. */
  readonly subscribers = new Set<() => void>();

  readonly #watchers = new Set<() => void>();
  readonly #model = new Tracked(() => this.timeline.state.model, this);
  readonly #props = new Tracked(() => this.props, this);
  readonly #context = new Tracked(() => this.context, this);
  readonly #validate = validator((question) => this.#ask(question, currentReads()));
  #announced: Snapshot;

  constructor(readonly initial: Tree) {
    this.timeline = new Timeline({ ...initial, errors: [] });
    this.#announced = this.timeline.state;
  }

  /** The model as it is now. A view that reads it depends on the keys that it reads. */
  get model(): Tree {
    return this.#model.value;
  }

  /** `self.model`: in the store's own handlers, recipes and effects, the model of that moment. */
  get ownModel(): Tree {
    return this.#frame?.model ?? this.#model.value;
  }

  get ownProps(): Tree {
    return this.#frame?.props ?? this.#props.value;
  }

  get ownContext(): Tree {
    return this.#context.value;
  }

  get validate(): unknown {
    const { lens } = this.#model;
    if (!lens) return this.#validate;
    return (lens.validate ??= validator((question) => this.#ask(question, lens.reads)));
  }

  /** Unlike `subscribers`, `listener` hears of everything: props, context, what is running. */
  subscribe(listener: () => void): () => void {
    return listen(this.#watchers, listener);
  }

  notify(): void {
    const old = this.#announced;
    const state = (this.#announced = this.timeline.state);
    const marked = state.marks.length > 0 || old.marks.length > 0;
    const changed = state.model !== old.model || (marked && state !== old);
    outside(() => {
      if (this.#watchers.size) callEach(this.#watchers, undefined);
      if (changed && this.subscribers.size) callEach(this.subscribers, undefined);
    });
  }

  get #frame(): Frame | undefined {
    const frame = currentFrame();
    return frame?.run.stage.timeline === this.timeline ? frame : undefined;
  }

  #ask(question: Question, reads: Reads | undefined): unknown {
    const read = new Answer(this.timeline, question);
    reads?.add(read, this);
    return read.value;
  }
}
