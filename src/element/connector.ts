import type { ReactiveController } from "lit";
import { outside } from "../action/ambient.js";
import { Lifecycle } from "../action/name.js";
import type { Tree } from "../model/tree.js";
import { StoreEngine } from "../store/store-engine.js";
import { checkModel } from "../store/check.js";
import type { Watcher } from "../reads/watcher.js";
import type { BaseElement } from "./base.js";
import { Consumers, Providers } from "./context.js";
import { ElementHost } from "./host.js";
import type { Definition } from "./options.js";
import { PropValues } from "./props.js";

/** Ties an element to its store: makes it, feeds it props and context, mounts and unmounts it. */
export class Connector implements ReactiveController {
  definition: Definition;
  readonly host: ElementHost;
  readonly props: PropValues;
  /** Props that count as something else for now, as `disabled` does in a disabled fieldset. */
  overrides?: Tree;

  readonly #element: BaseElement;
  readonly #watcher: Watcher;
  readonly #schedule: () => void;
  readonly #consumers: Consumers;
  readonly #providers: Providers;
  readonly #failing = new Set<string>();
  #engine?: StoreEngine;
  #internals?: ElementInternals;
  #pending = false;
  /** The props and context that `Derive` last saw. */
  #derived: Tree = {};
  #mustDerive = false;
  #inputsChanged = false;

  constructor(element: BaseElement, watcher: Watcher, schedule: () => void) {
    const { definition, props } = element.constructor as typeof BaseElement;
    this.definition = definition;
    this.host = new ElementHost(element, `<${definition.tag}>`);
    this.props = new PropValues(element, props, this.feed);
    this.#element = element;
    this.#watcher = watcher;
    this.#schedule = schedule;
    this.#consumers = new Consumers(element, definition.consume, this.feed);
    this.#providers = new Providers(element);
    element.addController(this);
  }

  /** Made at first use, so that attributes and early properties have applied. */
  get engine(): StoreEngine {
    if (this.#engine) return this.#engine;
    const { model, controller } = this.definition;
    if (this.host.inert) this.props.readAttributes();
    const initial = typeof model === "function" ? outside(() => model(this.props.values)) : model;
    const engine = new StoreEngine(this.host, checkModel(initial, this.host.label));
    this.#handInputsTo(engine);
    engine.adopt(controller);
    engine.subscribe(this.#onChange);
    return (this.#engine = engine);
  }

  get internals(): ElementInternals {
    return (this.#internals ??= this.#element.attachInternals());
  }

  /** Passes new props or context on to the store. Others hear of them before the next render. */
  readonly feed = (): void => {
    if (this.#engine) this.#handInputsTo(this.#engine);
    this.#inputsChanged = true;
    this.#schedule();
  };

  hostConnected(): void {
    if (this.host.inert) return;
    this.host.scope("broadcast");
    this.host.scope("regulator");
    this.#consumers.connect();
    this.#watcher.connect();
    this.#schedule();
    // A parent that hydrates sets the properties only after it has woken its child.
    const { hasUpdated, renderRoot, shadowRoot } = this.#element;
    if (!hasUpdated && renderRoot === shadowRoot && shadowRoot.firstChild) return;
    if (this.engine.owner.mounted) this.engine.owner.catchUp();
    else this.#mount();
  }

  hostDisconnected(): void {
    this.#consumers.disconnect();
    // Wait a microtask: a move within the page disconnects and reconnects at once.
    queueMicrotask(() => {
      if (this.#element.isConnected) return;
      this.#watcher.disconnect();
      if (this.#engine?.owner.mounted) this.#engine.owner.unmount();
    });
  }

  /** Brings everything up to date that has to be so before a render. */
  prepare(): void {
    const { engine } = this;
    const { owner } = engine;
    if (!owner.mounted && !owner.disposed && (this.host.inert || this.#element.isConnected)) {
      // The markup came from a server, which ran no effect. Nor may this, until it has hydrated.
      owner.hold();
      this.#mount();
    }
    for (const error of this.props.errors.splice(0)) engine.report("marea/attribute", error);
    if (owner.mounted && (this.#mustDerive || this.#inputsChanged)) this.#derive();
    this.props.reflect();
    this.#provide();
  }

  /** Runs code of the user's that is no action. While it keeps throwing, that is one fault. */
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
    owner.mount();
    owner.join();
    this.#provide();
  }

  #derive(): void {
    const { engine } = this;
    const old = this.#derived;
    const now = (this.#derived = { ...engine.context, ...engine.props });
    const names = Object.keys(now).filter(
      (name) => !(name in old) || !Object.is(old[name], now[name]),
    );
    const due = this.#mustDerive || names.length > 0;
    this.#mustDerive = this.#inputsChanged = false;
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
    const pending = this.engine.flights.length > 0;
    if (pending !== this.#pending) this.internals.states?.[pending ? "add" : "delete"]("pending");
    this.#pending = pending;
    this.#schedule();
  };
}
