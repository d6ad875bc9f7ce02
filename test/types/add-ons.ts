/** Server data and the options for component authors, with no annotation but the Module. */
import { Lifecycle, create, html } from "marea";
import { collection, resource } from "marea/query";

type Same<A, B> =
  (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const exactly =
  <Wanted>() =>
  <Found>(_value: Found, ..._proof: Same<Found, Wanted> extends true ? [] : [never]) => {};

type Article = { slug: string; likes: number };
declare function api<T>(route: string, signal: AbortSignal): Promise<T>;

export const article = resource((slug: string) => ({
  queryKey: ["article", slug],
  queryFn: ({ signal }) => api<Article>(slug, signal),
}));
export const feed = resource.infinite((tag: string) => ({
  queryKey: ["feed", tag],
  queryFn: ({ signal, pageParam }) => api<Article[]>(`${tag}/${pageParam}`, signal),
  initialPageParam: 1,
  getNextPageParam: (last, _, page) => (last.length ? page + 1 : null),
}));

type Issue = {
  id: number;
  status: "open" | "closed";
  assignee: { id: number; name: string } | null;
};
export const list = resource((status: Issue["status"]) => ({
  queryKey: ["issues", status],
  queryFn: ({ signal }) => api<{ items: Issue[]; total: number }>(status, signal),
}));
export const issues = collection<Issue>().in(list, {
  path: "items",
  where: (row, status) => (exactly<Issue["status"]>()(status), row.status === status),
  order: (a, b) => b.id - a.id,
});
collection<NonNullable<Issue["assignee"]>>().in(list, { path: "items.assignee" });
collection<Article>({ key: "slug" }).in(article).in(feed, { path: "pages" });
exactly<number | undefined>()(issues(1).data?.id);
exactly<boolean>()(issues(1).validate.status.pending());

exactly<number | undefined>()(article("a").data?.likes);
exactly<boolean>()(article("a").validate.likes.pending());
exactly<Error | null>()(article("a").error);
exactly<number | undefined>()(feed("all").data?.pageParams[0]);
feed.produce((draft, tag) => {
  exactly<string>()(tag);
  exactly<number>()(draft.pages[0][0].likes++);
});

type Menu = {
  Model: { open: boolean };
  Props: { tone: "calm" | "loud"; due?: Date };
  Methods: { show(at: number): boolean };
};

const Menu = create.element<Menu>("x-menu", {
  model: { open: false },
  props: { tone: { values: ["calm", "loud"], default: "calm" }, due: { type: Date } },
  methods: { show: ({ model }, at) => (exactly<number>()(at), model.open) },
  aria: ({ model }) => ({ role: "menu", ariaExpanded: model.open }),
  states: ({ model }) => ({ open: model.open }),
  view: () => html``,
});

export const menu = new Menu();
exactly<boolean>()(menu.show(1));
exactly<Date | undefined>()(menu.due);

type Toggle = {
  Model: { on: boolean };
  Props: { on: boolean };
  Actions: ["flip"];
  Emits: { change: undefined };
};
const Toggle = create.element<Toggle>("x-toggle", {
  model: { on: false },
  props: { on: { type: Boolean, model: true } },
  form: { value: () => null, error: () => ({ message: "No.", valueMissing: true }) },
  controller: create.controller<Toggle>((self) => ({
    flip() {
      self.host.on = self.actions.emit("change", undefined, { cancelable: true });
    },
  })),
  view: () => html``,
});
export const toggle = new Toggle();
exactly<boolean>()(toggle.checkValidity());
exactly<string>()(toggle.name);
toggle.addEventListener("change", ({ target, currentTarget }) =>
  exactly<boolean>()(target.on && currentTarget.on),
);

create.view<{ Model: object; Actions: ["add", string] | ["remove", number] }>(({ model }) =>
  model.errors.map((fault) => fault.action === "add" && fault.payload.toUpperCase()),
);

create.controller<{ Model: object; Actions: ["add", string] }>(() => ({
  add() {},
  [Lifecycle.Error]: (fault) => fault.action === "add" && fault.payload.toUpperCase(),
}));
