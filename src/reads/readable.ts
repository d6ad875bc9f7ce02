import { type Frame, callEach, currentFrame, listen, outside } from "../action/ambient.js";
import { withdrawBroken } from "../action/places.js";
import { seams } from "../action/seams.js";
import type { Snapshot } from "../model/apply.js";
import { validator } from "../model/marks/validate.js";
import { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import { firstDraw } from "./first-draw.js";
import { Tracked } from "./lens.js";
import { Marked, ask } from "./marked.js";
import { type Source, currentReads } from "./reads.js";

/** The readable side of a store: its model, marks, props and context, and who hears of changes. */
export class Readable implements Source {
  readonly timeline: Timeline;
  props: Tree = {};
  context: Tree = {};
  /** The state before an add-on brought in what this browser had stored. A server rendered that. */
  served?: Snapshot;
  /** These hear of changes to the model or its marks. */
  readonly subscribers = new Set<() => void>();

  readonly #watchers = new Set<() => void>();
  readonly #model = new Tracked(() => this.state.model, this);
  readonly #props = new Tracked(() => this.props, this);
  readonly #context = new Tracked(() => this.context, this);
  readonly #marked = new Marked(() => this.state);
  readonly #validate = validator((question) => ask(this.#marked, question, this, currentReads()));
  #announced: Snapshot;

  constructor(readonly initial: Tree) {
    this.timeline = new Timeline({ ...initial, errors: [] });
    this.#announced = this.timeline.state;
  }

  get state(): Snapshot {
    return (firstDraw && this.served) || this.timeline.state;
  }

  /**
   * The model as it is now, or for an action of another store that has a place here, as that sees it.
   * A view that reads it depends on the keys that it reads.
   */
  get model(): Tree {
    return this.#frame ? this.#watched(this.#model.value) : this.ownModel;
  }

  /** `self.model`: in the handlers, recipes and effects of an action, the model of that moment. */
  get ownModel(): Tree {
    const frame = currentFrame();
    const place = frame?.run.places.in(this.timeline);
    const model = frame?.kind === "effect" ? place?.beneath : place?.model;
    return this.#watched(model ?? this.#model.value);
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
    return (lens.validate ??= validator((question) =>
      ask(this.#marked, question, this, lens.reads),
    ));
  }

  /** Unlike `subscribers`, `listener` hears of everything: props, context, what is running. */
  subscribe(listener: () => void): () => void {
    return listen(this.#watchers, listener);
  }

  notify(): void {
    if (seams.hushed) return void seams.hushed.add(this);
    withdrawBroken();

    const old = this.#announced;
    const state = (this.#announced = this.timeline.state);
    const marked = state.added > 0 || old.added > 0;
    const changed = state.model !== old.model || (marked && state !== old);
    outside(() => {
      if (this.#watchers.size) callEach(this.#watchers, undefined);
      if (changed && this.subscribers.size) callEach(this.subscribers, undefined);
    });
  }

  get #frame(): Frame | undefined {
    const frame = currentFrame();
    return frame?.run.engine.timeline === this.timeline ? frame : undefined;
  }

  #watched(model: Tree): Tree {
    return seams.ids?.watch(model) ?? model;
  }
}
