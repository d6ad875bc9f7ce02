import { LitElement, type PropertyValues, type ReactiveController, ReactiveElement } from "lit";
import { outside } from "../action/ambient.js";
import { Lifecycle, type Name } from "../action/name.js";
import type { Outcome } from "../action/outcome.js";
import { DEV, drawing } from "../dev.js";
import type { Boundary } from "../model/mutation.js";
import type { Tree } from "../model/tree.js";
import type { DispatchOptions } from "../scope/broadcast.js";
import type { AnyAction } from "../action/name.js";
import { drawFirst } from "../reads/first-draw.js";
import { Watcher } from "../reads/watcher.js";
import { BRAND } from "./ancestors.js";
import type { Prop } from "./attributes.js";
import { withBoundary } from "./boundary.js";
import { Connector } from "./connector.js";
import { markView } from "./light.js";
import type { Definition } from "./options.js";
import { whenParsed } from "./parsed.js";
import { adoptAround } from "./sheets.js";

/** The key of an element's `Connector`: a symbol, so that no prop can clash with it. */
export const CONNECTOR = Symbol();

/** What every Marea element extends. It decides when the view runs, and `Connector` does the rest. */
export class BaseElement extends LitElement {
  declare static definition: Definition;
  declare static props: readonly Prop[];

  /** Whether the next update runs the view even if nothing that it read has changed. */
  #forced = false;
  #boundary?: Boundary;
  #internals?: ElementInternals;
  /** Set once it has been in another document, which drops the sheets of its shadow root. */
  #hasTravelled = false;
  /** Set at the end of the first update, where Lit warns of a request for another. */
  #finishing = false;
  readonly #schedule = (): void => void (this.#finishing || super.requestUpdate());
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

  /** An element has only one, so a subclass gets the one that Marea uses. happy-dom has none. */
  override attachInternals(): ElementInternals {
    return (this.#internals ??= super.attachInternals?.() ?? {});
  }

  override addController(controller: ReactiveController): void {
    // The connector is itself the first.
    const newcomers = (this[CONNECTOR] as Connector | undefined)?.newcomers;
    if (newcomers?.isOpen) newcomers.add(controller);
    else super.addController(controller);
  }

  override removeController(controller: ReactiveController): void {
    this[CONNECTOR].newcomers.delete(controller);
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
    // This can happen in the middle of a parent's render, whose reads these are not.
    outside(() => super.connectedCallback());
    const { definition, elementStyles } = this.constructor as typeof BaseElement;
    this.#hasTravelled ||= this.ownerDocument !== globalThis.document;
    if (!this.isConnected || !this.renderRoot) return;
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
    // Lit would give it the sheets of the wrong document.
    if (host.inert || this.ownerDocument === document || this.shadowRoot)
      return super.createRenderRoot();
    return this.attachShadow((this.constructor as typeof BaseElement).shadowRootOptions);
  }

  protected override scheduleUpdate(): void | Promise<unknown> {
    return whenParsed(this[CONNECTOR].hydrates, () => super.scheduleUpdate());
  }

  protected override shouldUpdate(): boolean {
    const connector = this[CONNECTOR];
    connector.prepare();
    return (
      this.#forced ||
      this.#boundary !== connector.engine.timeline.meta.boundary ||
      this.#watcher.stale
    );
  }

  /** A server calls this and `render`, and nothing else. */
  protected override willUpdate(): void {
    if (this[CONNECTOR].host.inert) this[CONNECTOR].prepare();
  }

  protected override update(changed: PropertyValues): void {
    const { engine, definition, hydrates } = this[CONNECTOR];
    this.#forced = false;
    if (definition.shadow === false) this.renderOptions.renderBefore ??= markView(this);
    const draw = (): void => drawFirst(hydrates ? this : undefined, () => super.update(changed));
    // Directives such as `repeat` read `self` while Lit commits, so the commit is tracked too.
    const drawn = withBoundary(engine, () => (this.#watcher.track(draw), true));
    this.#boundary = engine.timeline.meta.boundary;
    // If the view threw, Lit has not got as far as marking the update as done.
    if (!drawn) (ReactiveElement.prototype as BaseElement).update.call(this, changed);
  }

  protected override render(): unknown {
    const { engine, definition, host } = this[CONNECTOR];
    const draw = (): unknown => definition.view(engine.self);
    if (DEV) drawing.label = host.label;
    return host.inert ? drawFirst("server", () => withBoundary(engine, draw)) : draw();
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
