import type { Context as ContextKey } from "@lit/context";
import type { ComplexAttributeConverter, LitElement } from "lit";
import type { Fault } from "../action/fault.js";
import type { Context, Emits, Methods, Module, Props } from "../module.js";
import type { Controller } from "../store/controller.js";
import type { Self } from "../store/self.js";
import type { Store } from "../store/store.js";
import type { StyleGroup } from "../view/styles.js";
import type { View } from "../view/view.js";

type PropType<T> = T extends number
  ? NumberConstructor
  : T extends boolean
    ? BooleanConstructor
    : T extends string
      ? StringConstructor
      : T extends Date
        ? DateConstructor | ObjectConstructor
        : T extends readonly unknown[]
          ? ArrayConstructor | ObjectConstructor
          : ObjectConstructor;

export interface PropOptions<T = unknown> {
  /**
   * How the prop's attribute is parsed. By default this follows from `default`, or else is
   * `String`.
   */
  type?: unknown extends T
    ? PropType<number | boolean | string | Date | unknown[]>
    : PropType<NonNullable<T>>;
  default?: T;
  /** The attribute's name, if not the kebab-case of the prop's. `false` for none. */
  attribute?: string | boolean;
  /** Whether the attribute follows the property. */
  reflect?: boolean;
  /** Makes the prop a key of the model, which both the page and the element write. */
  model?: boolean;
  /** The values that the attribute may have, in any letter case. */
  values?: readonly NonNullable<T>[];
  /** Reads and writes the attribute, as in Lit. */
  converter?: ComplexAttributeConverter<T> | ((text: string | null, type?: unknown) => T);
}

export interface FormOptions<M extends Module> {
  /** What the form submits under the element's `name`. */
  value: (self: Self<M>) => string | number | File | FormData | null | undefined;
  /** Why the value is not valid, perhaps with the flags of `ValidityState`, or `null` if it is. */
  error?: (self: Self<M>) => string | (ValidityStateFlags & { message: string }) | null | undefined;
}

type Declared<M extends Module> = (keyof Props<M> extends never
  ? { props?: Record<string, never> }
  : {
      props: {
        [K in keyof Props<M>]-?: PropOptions<Props<M>[K]> &
          (K extends keyof M["Model"] ? unknown : { model?: false });
      };
    }) &
  (keyof Context<M> extends never
    ? { consume?: Record<string, never> }
    : { consume: { [K in keyof Context<M>]-?: { __context__: Context<M>[K] } } }) &
  (keyof Methods<M> extends never
    ? { methods?: Record<string, never> }
    : { methods: { [K in keyof Methods<M>]-?: WithSelf<M, Methods<M>[K]> } });

type WithSelf<M extends Module, Method> = Method extends (...args: infer Args) => infer Result
  ? (self: Self<M>, ...args: Args) => Result
  : never;

/** `role`, `ariaExpanded` and the rest, as on `ElementInternals`. Numbers and booleans become text. */
type Aria = {
  [K in keyof ARIAMixin]?:
    ARIAMixin[K] | (string extends ARIAMixin[K] ? number | boolean : never) | undefined;
};

interface Common<M extends Module> {
  /** The initial model, or a function that makes it from the props. */
  model: M["Model"] | ((props: Readonly<Props<M>>) => M["Model"]);
  controller?: Controller<M>;
  view: View<M>;
  styles?: StyleGroup;
  /** `false` renders into the light DOM, where the page's CSS applies. An object has the root's options. */
  shadow?: boolean | Partial<ShadowRootInit>;
  /** The element's role and ARIA properties. They add no attributes. */
  aria?: (self: Self<M>) => Aria;
  /** The element's custom states, for `:state(open)`. */
  states?: (self: Self<M>) => Record<string, unknown>;
  /**
   * The contexts that the element provides to those inside it, each with a function for its value.
   */
  provide?: readonly (readonly [ContextKey<unknown, unknown>, (self: Self<M>) => unknown])[];
  /** Makes the element a form control. */
  form?: FormOptions<M>;
  /** `false` returns the class without defining the tag. */
  register?: boolean;
}

export type ElementOptions<M extends Module> = Common<M> & Declared<M>;

/** The options, as the element class sees them. */
export interface Definition extends Common<Module> {
  readonly tag: string;
  readonly props: Record<string, PropOptions>;
  readonly consume: Record<string, ContextKey<unknown, unknown>>;
  readonly methods?: Record<string, (self: Self<Module>, ...args: unknown[]) => unknown>;
}

/** An event that an element has emitted. */
export type EventOf<M extends Module, N extends keyof Emits<M>, Element> = CustomEvent<
  Emits<M>[N]
> & {
  readonly target: Element;
  readonly currentTarget: Element;
};

interface Members<M extends Module> extends Pick<
  Store<M>,
  "model" | "validate" | "dispatch" | "running"
> {
  /** Resolves when nothing is in flight and the DOM shows the model. */
  settled(): Promise<void>;
  addEventListener<N extends keyof Emits<M>>(
    type: N,
    listener: (event: EventOf<M, N, this>) => unknown,
    options?: boolean | AddEventListenerOptions,
  ): void;
  removeEventListener<N extends keyof Emits<M>>(
    type: N,
    listener: (event: EventOf<M, N, this>) => unknown,
    options?: boolean | EventListenerOptions,
  ): void;
}

/**
 * An element that `create.element` has made: a `LitElement` with its props and its store's main
 * members. `MareaElement<Module, "form">` is one with the `form` option.
 */
export type MareaElement<
  M extends Module = Module,
  Kind extends "form" | "plain" = "plain",
> = Members<M> &
  Methods<M> &
  LitElement &
  Props<M> &
  Omit<
    Kind extends "form" ? FormControl & ResetValues<Props<M>> : Partial<FormControl>,
    keyof Props<M> | keyof Methods<M> | (Kind extends "form" ? "form" : never)
  > &
  (Kind extends "form" ? ("form" extends keyof Props<M> ? unknown : FormOwner) : unknown);

/** What a reset goes back to, for a `model` prop named `checked` or `value`. */
type ResetValues<P> = {
  [K in keyof P & ("checked" | "value") as `default${Capitalize<K>}`]: P[K];
};

interface FormOwner {
  get form(): HTMLFormElement | null;
  /** Writes the `form` attribute. */
  set form(form: HTMLFormElement | string | null);
}

/** The extra members of an element with the `form` option. */
interface FormControl extends Pick<
  ElementInternals,
  "labels" | "validity" | "validationMessage" | "willValidate" | "checkValidity" | "reportValidity"
> {
  readonly form: HTMLFormElement | null;
  name: string;
  disabled: boolean;
  setCustomValidity(message: string): void;
}

export type ElementClass<M extends Module, Kind extends "form" | "plain" = "plain"> = Omit<
  typeof LitElement,
  "prototype"
> & {
  new (): MareaElement<M, Kind>;
  prototype: MareaElement<M, Kind>;
};

declare global {
  interface GlobalEventHandlersEventMap {
    "marea-error": CustomEvent<Fault>;
  }
}
