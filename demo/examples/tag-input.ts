import { Lifecycle, type Self, create, each, html, utils } from "marea";
import { bind } from "marea/forms";
import { styles } from "./tag-input/styles.js";

export { markup } from "./tag-input/form.js";

export type Module = {
  Model: { tags: string[]; text: string; news: string };
  Props: {
    /** The tags to start with, and to go back to on reset. The attribute has commas between them. */
    defaultTags: readonly string[];
    /** The most tags that are valid. */
    max: number;
    required: boolean;
    disabled: boolean;
    size: "small" | "medium";
  };
  Actions: ["type", string] | ["change", { tags: string[]; news: string }];
  Emits: {
    /** A tag was added or removed. */
    "tags-change": string[];
  };
  Methods: {
    /** Adds the tags in a text, which may have commas. Those that are there already are skipped. */
    addTags(text: string): void;
    /** Removes one tag. */
    removeTag(tag: string): void;
  };
};

const split = (text: string | null): string[] =>
  (text ?? "").split(",").flatMap((part) => part.trim() || []);

/** Text that is still in the field counts too. Making a tag of it on blur would move the Save button from under a click. */
const allTags = ({ tags, text }: Module["Model"]): string[] => [
  ...new Set([...tags, ...split(text)]),
];

const controller = create.controller<Module>(({ actions: { produce, emit } }) => ({
  type: utils.set("text"),
  change(change) {
    emit("tags-change", change.tags);
    return produce((draft) => Object.assign(draft, change));
  },
  [Lifecycle.FormRestore](state) {
    const tags = state instanceof FormData ? [...state.values()].map(String) : split(String(state));
    return produce((draft) => (draft.tags = tags));
  },
}));

function addTags({ model, actions }: Self<Module>, text: string): void {
  const added = [...new Set(split(text))].filter((tag) => !model.tags.includes(tag));
  if (added.length)
    actions.bound.change({ tags: [...model.tags, ...added], news: `Added ${added.join(", ")}` });
}

function removeTag({ model, actions }: Self<Module>, tag: string): void {
  const tags = model.tags.filter((other) => other !== tag);
  if (tags.length < model.tags.length) actions.bound.change({ tags, news: `Removed ${tag}` });
}

/** The tags and then the field, as the arrow keys go through them. */
function stopsOf({ host }: Self<Module>): HTMLElement[] {
  const root = host!.renderRoot;
  return [...root.querySelectorAll("button"), root.querySelector("input")!];
}

function onKey(self: Self<Module>, event: KeyboardEvent): void {
  const stops = stopsOf(self);
  const at = stops.indexOf(event.target as HTMLElement);
  const last = stops.length - 1;
  if (event.isComposing) return;
  if (event.target instanceof HTMLInputElement) {
    // With nothing typed, Enter is left to submit the form.
    if (event.key === "Enter" && self.model.text) take(self, `${self.model.text},`);
    else if (/^(ArrowLeft|Backspace)$/.test(event.key) && !event.target.selectionEnd)
      stops[last - 1]?.focus();
    else return;
  } else if (/^(Delete|Backspace)$/.test(event.key)) stops[at]!.click();
  else {
    const to = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: last, Escape: last }[
      event.key
    ];
    if (to === undefined) return;
    stops[to]?.focus();
  }
  event.preventDefault();
}

/** Makes tags of what comes before the last comma, whether typed or pasted. */
function take(self: Self<Module>, text: string): Promise<unknown> {
  const end = text.lastIndexOf(",") + 1;
  addTags(self, text.slice(0, end));
  return self.actions.dispatch(["type", text.slice(end).trimStart()]);
}

function chip(tag: string, self: Self<Module>) {
  const remove = (): void => {
    stopsOf(self)[self.model.tags.indexOf(tag) + 1]!.focus();
    removeTag(self, tag);
  };
  return html`<button
    part="tag"
    type="button"
    tabindex="-1"
    aria-label="Remove ${tag}"
    ?disabled=${self.props.disabled}
    @click=${remove}
  >
    ${tag}
  </button>`;
}

// The field comes first, so that the element's focus goes to it. The styles put it last.
const view = create.view<Module>(
  (self) => html`
    <label part="label" for="field"><slot name="label"></slot></label>
    <div part="base" @keydown=${(event: KeyboardEvent) => onKey(self, event)}>
      <input
        id="field"
        part="input"
        autocomplete="off"
        aria-describedby="help"
        aria-required=${self.props.required}
        ?disabled=${self.props.disabled}
        ${bind(self.model.text, (text) => take(self, text))}
      />
      ${each(self.model.tags, (tag) => tag, chip, self)}
    </div>
    <div id="help" part="help-text"><slot name="help-text"></slot></div>
    <div class="unseen" role="status">${self.model.news}</div>
  `,
);

/**
 * A form control for a list of tags. Its form gets each of them under the element's `name`.
 *
 * @slot label - What the tags are for.
 * @slot help-text - A hint below the field.
 * @cssprop [--tag-gap=0.35rem] - The space between tags.
 * @cssstate empty - It has no tags.
 * @cssstate full - It has as many tags as `max` allows.
 */
export const TagInput = create.element<Module>("x-tag-input", {
  props: {
    defaultTags: { attribute: "value", default: [], converter: split },
    max: { default: Infinity },
    required: { type: Boolean },
    disabled: { type: Boolean },
    size: { values: ["small", "medium"], default: "medium", reflect: true },
  },
  model: ({ defaultTags }) => ({ tags: [...defaultTags], text: "", news: "" }),
  form: {
    value({ model, host }) {
      const data = new FormData();
      const name = host!.getAttribute("name");
      for (const tag of name ? allTags(model) : []) data.append(name!, tag);
      return data;
    },
    error({ model, props: { required, max } }) {
      const tags = allTags(model);
      if (required && !tags.length) return "Add at least one tag.";
      return tags.length > max ? `Keep to ${max} tags.` : null;
    },
  },
  methods: { addTags, removeTag },
  aria: ({ props }) => ({ role: "group", ariaDisabled: props.disabled }),
  states: ({ model: { tags }, props }) => ({ empty: !tags.length, full: tags.length >= props.max }),
  controller,
  view,
  styles,
});
export type TagInput = InstanceType<typeof TagInput>;
