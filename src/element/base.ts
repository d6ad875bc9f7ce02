import {
  LitElement,
  type PropertyValues,
  type ReactiveController,
  ReactiveElement,
  adoptStyles,
} from "lit";
import { outside } from "../action/call-context.js";
import { type AnyAction, Lifecycle, type Name } from "../action/name.js";
import type { Outcome } from "../action/outcome.js";
import { DEV } from "../dev.js";
import type { Boundary } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import { runView } from "../reads/running-view.js";
import { Watcher } from "../reads/watcher.js";
import type { DispatchOptions } from "../scope/broadcast.js";
import { watchForChanges } from "../store/dev-checks.js";
import { BRAND } from "./ancestors.js";
import type { Prop } from "./attributes.js";
import { withBoundary } from "./boundary.js";
import { Connector } from "./connector.js";
import { markView } from "./light-dom.js";
import type { Definition } from "./options.js";
import { isClonedView, whenParsed } from "./parsed.js";
import { adoptAround } from "./sheets.js";

/** The key of an element's `Connector`: a symbol, so that no prop can clash with it. */
export const CONNECTOR = Symbol();

/** The elements with a reactive controller that listens for updates. Lit's constructor may add one before any field exists. */
const listenedTo = new WeakSet<object>();

const USER_EVENTS = ["click", "change", "submit"];

/** A listener has its row from the last render, so nothing else would notice that it changes that in place. */
function checkListeners(this: BaseElement): void {
  const { engine } = this[CONNECTOR];
  watchForChanges(engine.label, engine.timeline.state.model, setTimeout);
}

/** What every Marea element extends. It decides when the view runs, and `Connector` does the rest. */
export class BaseElement extends LitElement {
  declare static definition: Definition;
  declare static props: readonly Prop[];

  /** Whether the next update runs the view even if nothing that it read has changed. */
  #forced = false;
  #boundary?: Boundary;
  /** Whether the update under way runs the view, and does not only call the reactive controllers. */
  #rendersView = true;

  #internals?: ElementInternals;
  /**
   * Set once the element has been in another document, which drops the sheets of its shadow root.
   */
  #hasTravelled = false;
  /** Set at the end of the first update, where Lit warns of a request for another. */
  #finishing = false;
  readonly #schedule = (): void => {
    if (!this.#finishing) super.requestUpdate();
  };
  readonly #watcher = new Watcher(this.#schedule);
  readonly [CONNECTOR]: Connector = new Connector(this, this.#watcher, this.#schedule);

  static override get observedAttributes(): string[] {
    const own = this.props.flatMap((prop) => prop.attribute ?? []);
    return [...(super.observedAttributes ?? []), ...own];
  }

  get [BRAND](): true {
    return true;
  }

  get model(): Tree {
    return this[CONNECTOR].engine.model;
  }

  get validate(): unknown {
    return this[CONNECTOR].engine.validate;
  }

  dispatch(action: AnyAction, options?: DispatchOptions): Promise<Outcome> {
    return this[CONNECTOR].engine.self.actions.dispatch(action as never, options);
  }

  running(name?: Name): boolean {
    return this[CONNECTOR].engine.running(name);
  }

  async settled(): Promise<void> {
    const { engine } = this[CONNECTOR];
    // Lit holds back the first update until the element is connected.
    const rendering = (): boolean => this.isUpdatePending && (this.hasUpdated || this.isConnected);
    do {
      await engine.self.store.settled();
      if (rendering()) await this.updateComplete;
    } while (engine.flights.length || rendering());
  }

  /**
   * An element can attach internals only once, so a subclass gets those that Marea uses. happy-dom
   * has none.
   */
  override attachInternals(): ElementInternals {
    return (this.#internals ??= super.attachInternals?.() ?? {});
  }

  override addController(controller: ReactiveController): void {
    // The connector adds itself as the first controller, before this field is set.
    const lateControllers = (this[CONNECTOR] as Connector | undefined)?.lateControllers;
    if (controller.hostUpdate || controller.hostUpdated) listenedTo.add(this);
    if (lateControllers?.isCollecting) lateControllers.add(controller);
    else super.addController(controller);
  }

  override removeController(controller: ReactiveController): void {
    this[CONNECTOR].lateControllers.delete(controller);
    super.removeController(controller);
  }

  /** A request from outside, as by a reactive controller, always runs the view. */
  override requestUpdate(...args: Parameters<LitElement["requestUpdate"]>): void {
    // Lit's constructor calls this before the fields exist.
    if (#forced in this) this.#forced = true;
    super.requestUpdate(...args);
  }

  override attributeChangedCallback(name: string, old: string | null, text: string | null): void {
    this[CONNECTOR].props.readAttribute(name, text);
    super.attributeChangedCallback(name, old, text);
  }

  override connectedCallback(): void {
    // Connecting can happen while a parent renders. What is read here must not count as the
    // parent's reads.
    outside(() => super.connectedCallback());
    const { definition, elementStyles } = this.constructor as typeof BaseElement;
    this.#hasTravelled ||= this.ownerDocument !== globalThis.document;
    if (!this.isConnected || !this.renderRoot) return;
    if (DEV)
      for (const type of USER_EVENTS)
        this.addEventListener(type, checkListeners, { capture: true });
    if (definition.shadow === false || this.#hasTravelled)
      adoptAround(this.renderRoot, elementStyles);
  }

  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    const { definition, host } = this[CONNECTOR];
    if (definition.shadow === false) {
      // Lit's server renderer always makes a shadow root, which would hide the light DOM.
      this.shadowRoot?.replaceChildren(document.createElement("slot"));
      return this;
    }
    if (!host.inert && this.shadowRoot && isClonedView(this.shadowRoot)) {
      this.shadowRoot.replaceChildren();
      adoptStyles(this.shadowRoot, (this.constructor as typeof BaseElement).elementStyles);
      return this.shadowRoot;
    }
    // In another document, Lit would give the shadow root sheets that were made for this one.
    if (host.inert || this.ownerDocument === document || this.shadowRoot)
      return super.createRenderRoot();
    return this.attachShadow((this.constructor as typeof BaseElement).shadowRootOptions);
  }

  protected override scheduleUpdate(): void | Promise<unknown> {
    return whenParsed(this[CONNECTOR].hydrates, () => super.scheduleUpdate());
  }

  protected override shouldUpdate(): boolean {
    const connector = this[CONNECTOR];
    const { hasNewInputs } = connector;
    connector.prepare();
    const hasNewBoundary = this.#boundary !== connector.engine.timeline.meta.boundary;
    this.#rendersView = hasNewBoundary || this.#watcher.stale;
    // As in Lit, a controller hears of each change to a prop, also to one that the view does not read.
    return this.#forced || this.#rendersView || (hasNewInputs && listenedTo.has(this));
  }

  /** A server calls this and `render`, and nothing else. */
  protected override willUpdate(): void {
    if (this[CONNECTOR].host.inert) this[CONNECTOR].prepare();
  }

  protected override update(changed: PropertyValues): void {
    const { engine, definition, host, hydrates } = this[CONNECTOR];
    if (!this.#forced && !this.#rendersView) return this.#markUpdated(changed);
    this.#forced = false;
    this.#rendersView = true;
    if (definition.shadow === false) this.renderOptions.renderBefore ??= markView(this);
    const view = { label: host.label, firstRender: hydrates ? this : undefined };
    const drawn = withBoundary(engine, () => {
      // Directives such as `repeat` read `self` while Lit commits, so the commit is tracked too.
      this.#watcher.track(() => super.update(changed), view);
      return true;
    });
    this.#boundary = engine.timeline.meta.boundary;
    // If the view threw, Lit has not got as far as marking the update as done.
    if (!drawn) this.#markUpdated(changed);
  }

  /** Ends an update without rendering. */
  #markUpdated(changed: PropertyValues): void {
    (ReactiveElement.prototype as BaseElement).update.call(this, changed);
  }

  protected override render(): unknown {
    const { engine, definition, host } = this[CONNECTOR];
    const draw = (): unknown => definition.view(engine.self);
    if (!host.inert) return draw();
    return runView({ label: host.label, firstRender: "server" }, () => withBoundary(engine, draw));
  }

  protected override firstUpdated(): void {
    const { engine } = this[CONNECTOR];
    const { state } = engine.timeline;
    this.#finishing = true;
    engine.owner.release();
    engine.lifecycle(Lifecycle.Node, this);
    this.#finishing = false;
    if (state !== engine.timeline.state || engine.flights.length || this.#watcher.stale)
      queueMicrotask(this.#schedule);
  }
}
