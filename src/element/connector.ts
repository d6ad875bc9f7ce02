import type { ReactiveController } from "lit";
import { outside } from "../action/call-context.js";
import { Lifecycle } from "../action/name.js";
import type { Tree } from "../model/tree.js";
import type { Watcher } from "../reads/watcher.js";
import { checkModel } from "../store/check.js";
import { StoreEngine } from "../store/store-engine.js";
import { AriaAndStates } from "./aria-and-states.js";
import type { BaseElement } from "./base.js";
import { Consumers, Providers } from "./context.js";
import { ElementHost } from "./host.js";
import { LateControllers } from "./late-controllers.js";
import type { ModelProps } from "./model-props.js";
import type { Definition } from "./options.js";
import { isClonedView } from "./parsed.js";
import { PropValues } from "./props.js";

/**
 * Ties an element to its store. It makes the store, passes it props and context, and mounts and
 * unmounts it.
 */
export class Connector implements ReactiveController {
  definition: Definition;
  readonly host: ElementHost;
  readonly props: PropValues;
  readonly ariaAndStates: AriaAndStates;
  readonly lateControllers = new LateControllers();
  /** Values that replace props for now, as `disabled` is true inside a disabled fieldset. */
  overrides?: Tree;
  /** Called as soon as the store has new props or context. */
  onInputs?: () => void;

  readonly #element: BaseElement;
  readonly #watcher: Watcher;
  readonly #schedule: () => void;
  readonly #consumers: Consumers;
  readonly #providers: Providers;
  readonly #failing = new Set<string>();
  #engine?: StoreEngine;
  /** What the definition's `model` gave, and for which props. It is made again only for other props. */
  #declared?: { props: Tree; model: Tree };
  /** The props and context that `Derive` last saw. */
  #derived: Tree = {};
  #mustDerive = false;
  #inputsChanged = false;

  constructor(element: BaseElement, watcher: Watcher, schedule: () => void) {
    const { definition, props } = element.constructor as typeof BaseElement;
    this.definition = definition;
    this.host = new ElementHost(element, `<${definition.tag}>`);
    this.props = new PropValues(element, props, this.passInputs);
    this.ariaAndStates = new AriaAndStates(element, this, schedule);
    this.#element = element;
    this.#watcher = watcher;
    this.#schedule = schedule;
    this.#consumers = new Consumers(element, definition.consume, this.passInputs);
    this.#providers = new Providers(element);
    element.addController(this);
  }

  /** Made at first use, so that attributes and early properties have applied. */
  get engine(): StoreEngine {
    if (this.#engine) return this.#engine;
    const { props } = this;
    props.reclaim();
    if (this.host.inert) props.readAttributes();

    const engine = new StoreEngine(this.host, this.#initialModel);
    props.inModel.engine = engine;
    props.follow(engine.initial, { isInitial: true });
    this.#handInputsTo(engine);
    // A server runs no effects. An element that takes over a server's markup runs none until it has
    // hydrated.
    if (this.host.inert || this.hydrates) engine.owner.hold();
    // A server has no context either.
    if (this.hydrates) engine.owner.whenLive(() => this.#consumers.connect());
    this.lateControllers.collectDuring(() => engine.adopt(this.definition.controller));
    engine.subscribe(this.#onChange);
    this.#engine = engine;
    return engine;
  }

  /**
   * The model, or what it would be if the store were made now. Reading a prop must not make the
   * store before the other props are set.
   */
  get model(): Tree {
    return this.props.inModel.engine?.timeline.state.model ?? this.#initialModel;
  }

  /** The `model` props, with the defaults that the definition's model gives them. */
  get inModel(): ModelProps {
    void this.model;
    return this.props.inModel;
  }

  get #initialModel(): Tree {
    const { model } = this.definition;
    const { values } = this.props;
    if (this.#declared?.props !== values) {
      const declared = typeof model === "function" ? outside(() => model(values)) : model;
      this.#declared = { props: values, model: checkModel(declared, this.host.label) };
    }
    return this.props.inModel.seed(this.#declared.model);
  }

  /** Whether the element's first render is yet to come, and has a server's markup to take over. */
  get hydrates(): boolean {
    return this.definition.shadow !== false && this.isServed;
  }

  /** A server makes a shadow root even for an element that renders in the light DOM. */
  get isServed(): boolean {
    const { hasUpdated, shadowRoot } = this.#element;
    if (hasUpdated || !shadowRoot?.firstChild) return false;
    return this.definition.shadow === false || !isClonedView(shadowRoot);
  }

  /**
   * Passes new props or context on to the store. The store's listeners hear of them before the next
   * render.
   */
  readonly passInputs = (): void => {
    if (this.#engine) this.#handInputsTo(this.#engine);
    this.#inputsChanged = true;
    this.#schedule();
    this.onInputs?.();
  };

  hostConnected(): void {
    if (this.host.inert) return;
    this.host.scope("broadcast");
    this.host.scope("regulator");
    if (!this.hydrates) this.#consumers.connect();
    this.#watcher.connect();
    this.ariaAndStates.watcher.connect();
    this.#schedule();
    // A parent that hydrates sets its child's properties only after it has connected the child.
    if (this.isServed) return;
    if (this.engine.owner.mounted) this.engine.owner.catchUp();
    else this.#mount();
  }

  hostDisconnected(): void {
    this.#consumers.disconnect();
    // Wait a microtask: a move within the page disconnects and reconnects at once.
    queueMicrotask(() => {
      if (this.#element.isConnected) return;
      this.#watcher.disconnect();
      this.ariaAndStates.watcher.disconnect();
      if (this.#engine?.owner.mounted) this.#engine.owner.unmount();
    });
  }

  /** Whether props or context have changed since the last `prepare`. */
  get hasNewInputs(): boolean {
    return this.#inputsChanged;
  }

  /** Does all that has to happen before a render. */
  prepare(): void {
    const { engine } = this;
    const { owner } = engine;
    if (!owner.mounted && !owner.disposed && (this.host.inert || this.#element.isConnected)) {
      this.#mount();
    }
    if (this.lateControllers.size) this.lateControllers.addTo(this.#element);
    for (const error of this.props.errors.splice(0)) engine.report("marea/attribute", error);
    if (owner.mounted && (this.#mustDerive || this.#inputsChanged)) this.#derive();
    this.guard("marea/attribute", () => this.props.reflect());
    this.ariaAndStates.update();
    this.#provide();
  }

  /**
   * Runs a function of the user's that is not an action. While the function keeps throwing, only
   * one fault is raised.
   */
  guard(source: string, fn: () => void): void {
    try {
      outside(fn);
      this.#failing.delete(source);
    } catch (error) {
      if (this.#failing.has(source)) return;
      this.#failing.add(source);
      this.engine.report(source, error);
    }
  }

  #mount(): void {
    const { owner } = this.engine;
    if (owner.disposed) return;
    this.#mustDerive = true;
    this.lateControllers.collectDuring(() => owner.mount());
    owner.join();
    this.#provide();
  }

  #derive(): void {
    const { engine } = this;
    const old = this.#derived;
    const now = { ...engine.context, ...engine.props };
    this.#derived = now;
    const names = Object.keys(now).filter(
      (name) => !(name in old) || !Object.is(old[name], now[name]),
    );
    const due = this.#mustDerive || names.length > 0;
    this.#mustDerive = false;
    this.#inputsChanged = false;
    if (!due) return;
    engine.lifecycle(Lifecycle.Derive, Object.fromEntries(names.map((name) => [name, old[name]])));
    engine.notify();
  }

  #provide(): void {
    const { provide } = this.definition;
    if (!provide || this.host.inert) return;
    this.guard("marea/provide", () => this.#providers.update(provide, this.engine.self));
  }

  #handInputsTo(engine: StoreEngine): void {
    const { values } = this.props;
    engine.props = this.overrides ? { ...values, ...this.overrides } : values;
    engine.context = this.#consumers.values;
  }

  readonly #onChange = (): void => {
    if (this.props.inModel.all.length)
      this.guard("marea/attribute", () => this.props.follow(this.model));
    this.ariaAndStates.setState("pending", this.engine.flights.length > 0);
    this.#schedule();
  };
}
