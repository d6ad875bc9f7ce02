/** Types that let a framework's templates check an element's props and events. */
import type { Emits, Module, Props } from "../module.js";

import type { EventOf, MareaElement } from "./options.js";

type Listener<M extends Module, N extends keyof Emits<M>> = (
  event: EventOf<M, N, MareaElement<M>>,
) => unknown;

/** The props, and the attributes that any form control takes. */
type Inputs<M extends Module> = Partial<Props<M>> &
  Omit<{ name?: string; disabled?: boolean; form?: string }, keyof Props<M>>;

type Camel<Name> = Name extends `${infer Head}-${infer Tail}`
  ? `${Head}${Capitalize<Camel<Tail>>}`
  : Name & string;

/** For React's JSX: the props, and `onname-change` for the event `name-change`. */
export type JsxProps<M extends Module> = Inputs<M> & {
  [N in keyof Emits<M> & string as `on${N}`]?: Listener<M, N>;
};

/** For Vue's `GlobalComponents`. `Common` is what any tag takes, such as Vue's `HTMLAttributes`. */
export type VueTag<M extends Module, Common = unknown> = new () => {
  $props: Omit<Common, keyof Props<M>> &
    Inputs<M> & {
      [N in keyof Emits<M> as `on${Capitalize<Camel<N>>}`]?: Listener<M, N>;
    };
};
