/** Code that must compile, with no annotation but `Module`. `types.node.js` checks it. */
import { createContext } from "@lit/context";
import {
  type Action,
  type Fault,
  type Handlers,
  type MareaElement,
  type Middleware,
  type Outcome,
  type Self,
  type Store,
  type Task,
  Boundary,
  Lifecycle,
  Maybe,
  State,
  Status,
  closest,
  create,
  css,
  each,
  html,
  select,
  use,
  utils,
} from "marea";
import { devtools } from "marea/devtools";
import { bind } from "marea/forms";
import { history } from "marea/history";
import { persist } from "marea/persist";
import { toasts } from "marea/shoelace";
import { harness } from "marea/testing";

/** Compiles only if the argument's type is exactly `T`, which `any` is not. */
declare function is<T>(): <U>(
  value: U,
  ...proof: (<X>() => X extends T ? 1 : 2) extends <X>() => X extends U ? 1 : 2 ? [] : [never]
) => void;

export enum Events {
  Load,
  Rename,
  Page,
}
const Secret = Symbol();
type Row = { id: number; title: string };
type Tree = { name: string; children: Tree[] };
class Money {
  #cents = 0;
  format() {
    return `${this.#cents}`;
  }
}

export type Module = {
  Model: {
    name: string | null;
    rows: Row[];
    user: { address: { town: string } } | null;
    byId: Map<number, Row>;
    avatar: Maybe<string>;
    draft: string;
    tree?: Tree;
    price?: Money;
  };
  Actions:
    | [Events.Load]
    | [Events.Rename, string]
    | [Events.Page, number?]
    | [typeof Secret]
    | ["distributed/out", boolean];
  Props: { userId: number };
  Emits: { "name-change": string; close: void };
  Context: { theme: string };
};

const audit: Middleware = { name: "audit", start: (_, next) => next() };
export const total = (rows: Row[], price?: Money) => rows.length + (price?.format() ?? "");

export const controller = create.controller<Module>(
  (self) => ({
    *[Events.Load](_, task) {
      is<number>()(task.once(Date.now));
      is<string | null>()(task.model.name);
      const plain = yield self.actions.io(async ({ model }) => model.rows.length);
      is<undefined>()(
        yield* self.actions.io(async () => self.actions.produce((draft) => draft.rows.pop())),
      );
      return self.actions.produce((draft, meta) => {
        draft.name = self.actions.pending(null, State.Updating | State.Adding);
        draft.rows = self.model.rows;
        draft.avatar = plain ? Maybe.Absent() : Maybe.Present("a");
        draft.errors = [];
        meta.boundary = Boundary.Default;
      });
    },
    *[Events.Rename](name) {
      is<string>()(name);
      is<Row>()(yield* self.actions.io(async () => ({ id: 1, title: name }) as Row));
      self.actions.emit("name-change", name);
      self.actions.emit("close");
    },
    async *[Events.Page](page) {
      is<number | undefined>()(page);
      yield self.actions.commit();
      yield self.actions.commit((draft) => (draft.user = { address: { town: "" } }));
    },
    [Secret]: async () => is<Outcome>()(await self.actions.dispatch([Events.Page])),
    [Lifecycle.Error]: (fault) => is<Fault>()(fault),
    [Lifecycle.Derive]: (previous) => is<number | undefined>()(previous.userId),
  }),
  {
    all: [audit, use.debug()],
    use: {
      [Events.Rename]: [
        use.supplant((name) => is<string>()(name)),
        use.queue((name) => is<string>()(name)),
        use.reactive(
          ({ props }) => [is<number>()(props.userId)],
          ({ model }) => model.draft,
        ),
        use.poll(
          1,
          ({ context }) => context.theme,
          ({ model }) => (model.name ? Status.Play : Status.Pause),
        ),
        use.retry(),
      ],
    },
  },
);

export const styles = create.styles({ card: css`` });
const rowView = (row: Row, self: Self<Module>) => self.validate(row).title.draft();

export const view = create.view<Module>((self) => {
  is<boolean>()(self.validate.user.address.town.is(State.Pending));
  is<string>()(self.validate.draft.draft());
  is<number>()(self.validate.name.remaining());
  is<string>()(self.validate.rows[0].title.draft());
  is<boolean>()(self.validate.byId[1].title.pending() || self.validate.byId.get(1).contains());
  is<boolean>()(self.validate.tree.children[0].children[1].name.pending());
  is<string>()(self.context.theme);
  const { avatar } = self.model;
  if (avatar.kind === "present") is<string>()(avatar.value);
  is<string | number>()(avatar.otherwise(1 as number));
  return html`
    ${total(self.model.rows, self.model.price)} ${toasts(self, { retry: [Events.Load] })}
    ${each(self.model.rows, (row) => row.id, rowView, self)}
    <input
      class=${styles.card}
      ${bind(self.model.draft, self.actions.bound[Events.Rename])}
      ${bind(false, (on) => is<boolean>()(on))}
    />
  `;
});

const theme = createContext<string>("theme");
export const model = {
  name: "",
  rows: [],
  user: null,
  byId: new Map(),
  avatar: Maybe.Absent(),
  draft: "",
};
export const options = {
  model,
  props: { userId: { type: Number, default: 0 } },
  consume: { theme },
  controller,
  view,
};
const Profile = create.element<Module>("x-profile", {
  ...options,
  styles: [styles, css``],
  provide: [[theme, (self) => self.model.draft]],
});

declare global {
  interface HTMLElementTagNameMap {
    "x-profile": InstanceType<typeof Profile>;
  }
}
export const element: MareaElement<Module> = document.createElement("x-profile");
element.addEventListener("name-change", (event) => is<string>()(event.detail));
element.addEventListener("click", (event) => is<number>()(event.clientX));
element.addEventListener("marea-error", (event) => is<Fault>()(event.detail));
is<number>()(new Profile().userId);
closest<Module>(element)?.dispatch([Events.Load] satisfies Action<Module>);
closest(element)?.dispatch(["anything", 1]);

export type Count = { Model: { n: number }; Actions: ["set", number] };
type Text = { Model: { text: string }; Actions: ["type", string] };
export const count = create.controller<Count>((): Handlers<Count> => ({ set: utils.set("n") }));
const text = create.controller<Text>(() => ({ type: (_, task: Task<Text>) => task.model.text }));
type Both = { Model: Count["Model"] & Text["Model"]; Actions: Count["Actions"] | Text["Actions"] };
export const store: Store<Both> = create.store<Both>({
  model: { n: 0, text: "" },
  controller: create.combine(count, text),
});

is<number>()(select(store, (model) => model.n));
is<string>()(
  select({ getState: () => ({ a: "" }), subscribe: () => () => {} }, (state) => state.a),
);
is<number>()(history(store, { pick: ["n"] }).past[0].n);
persist(store, { key: "k", version: 1, pick: ["n"], migrate: (old) => ({ n: Number(old.count) }) });
devtools(store, { name: "Both" });
is<number>()(harness<Count>({ model: { n: 0 }, controller: count }).model.n);

type Json = string | Json[] | { [key: string]: Json };
type Doc = { Model: { json: Json; list: number[]; byId: Record<string, { n: number }> } };
const doc = create.store<Doc>({ model: { json: "", list: [], byId: {} } });
doc.produce((draft) => (draft.json = [doc.model.json, { a: draft.json }]));
is<number>()(doc.validate.list.get(0).draft());
is<boolean>()(doc.validate.byId.get("a").n.pending());
