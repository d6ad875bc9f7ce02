/** Types that let a framework's templates check an element's props and events. */
import type { Emits, Module, Props } from "../module.js";

type Listener<Detail> = (event: CustomEvent<Detail>) => unknown;

type Camel<Name> = Name extends `${infer Head}-${infer Tail}`
  ? `${Head}${Capitalize<Camel<Tail>>}`
  : Name & string;

/** For React's JSX: the props, and `onname-change` for the event `name-change`. */
export type JsxProps<M extends Module> = Partial<Props<M>> & {
  [N in keyof Emits<M> & string as `on${N}`]?: Listener<Emits<M>[N]>;
};

/** For Vue's `GlobalComponents`. `Common` is what any tag takes, such as Vue's `HTMLAttributes`. */
export type VueTag<M extends Module, Common = unknown> = new () => {
  $props: Omit<Common, keyof Props<M>> &
    Partial<Props<M>> & {
      [N in keyof Emits<M> as `on${Capitalize<Camel<N>>}`]?: Listener<Emits<M>[N]>;
    };
};
