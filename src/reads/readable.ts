import { type Frame, currentFrame, outside } from "../action/call-context.js";
import { idHooks } from "../action/id-hooks.js";
import { callEach, listen, postponeInBatch } from "../action/notify.js";
import { withdrawBroken } from "../action/places.js";
import type { Snapshot } from "../model/apply.js";
import { validator } from "../model/marks/validate.js";
import { Timeline } from "../model/timeline.js";
import type { Tree } from "../model/tree.js";
import { Tracked } from "./lens.js";
import { MarkSource, ask } from "./mark-reads.js";
import { type Source, currentReads } from "./reads.js";
import { runningView } from "./running-view.js";

/** The readable side of a store: its model, marks, props and context, and who hears of changes. */
export class Readable implements Source {
  readonly timeline: Timeline;
  props: Tree = {};
  context: Tree = {};
  /**
   * The state before an add-on brought in what this browser had stored. This is what a server
   * rendered.
   */
  served?: Snapshot;
  /** The listeners for changes to the model or its marks. */
  readonly subscribers = new Set<() => void>();

  readonly #watchers = new Set<() => void>();
  readonly #model = new Tracked(() => this.state.model, this);
  readonly #props = new Tracked(() => this.props, this);
  readonly #context = new Tracked(() => this.context, this);
  readonly #marked = new MarkSource(() => this.state);
  readonly #validate = validator((question) => ask(this.#marked, question, this, currentReads()));
  #announced: Snapshot;

  constructor(readonly initial: Tree) {
    this.timeline = new Timeline({ ...initial, errors: [] });
    this.#announced = this.timeline.state;
  }

  get state(): Snapshot {
    return (runningView.firstRender && this.served) || this.timeline.state;
  }

  /**
   * `store.model`. An action of another store that has edited this one sees the model as of its own
   * turn. A view depends on the keys that it reads.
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
    if (postponeInBatch(this)) return;
    withdrawBroken();

    const old = this.#announced;
    const state = this.timeline.state;
    this.#announced = state;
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
    return idHooks?.trackModel(model) ?? model;
  }
}

/** Call this before stored state goes into a store, so that an element that hydrates can still render without it. */
export function rememberServedState(store: Readable): void {
  store.served ??= store.timeline.state;
}
