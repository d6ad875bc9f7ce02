import { Lifecycle, State, create, css, html, nothing, use } from "marea";
import { submit } from "marea/forms";
import { toasts } from "marea/shoelace";
import { api } from "../common/api.js";

type Profile = { name: string };

export type Module = {
  Model: { name: string | null };
  Actions: ["load"] | ["rename", string];
  Emits: {
    /** The server has accepted a new name. */
    "name-change": string;
  };
};

export const controller = create.controller<Module>(
  ({ actions }) => ({
    [Lifecycle.Mount]: () => void actions.dispatch(["load"]),

    // `yield` starts the effect and goes on, so the skeleton shows at once.
    *load() {
      yield actions.io(async ({ signal }) => {
        const { name } = await api<Profile>("GET /profile", signal);
        return actions.produce((draft) => (draft.name = name));
      });
      return actions.produce((draft) => (draft.name = actions.placeholder(null)));
    },

    // `yield*` waits. If the server refuses, the first line is taken back.
    *rename(name) {
      yield actions.produce((draft) => (draft.name = actions.pending(name, State.Updating)));
      const saved = yield* actions.io(({ signal }) =>
        api<Profile>("PUT /profile", signal, { name }),
      );
      actions.emit("name-change", saved.name);
      return actions.produce((draft) => (draft.name = saved.name));
    },
  }),
  // One request at a time, so that the server gets the names in the order they were given.
  { use: { rename: [use.queue()] } },
);

const view = create.view<Module>((self) => {
  const { name } = self.model;
  const loading = name === null && self.validate.name.pending();
  return html`
    <h2 part="name">
      ${loading ? html`<sl-skeleton effect="sheen" aria-label="Loading" role="img"></sl-skeleton>` : (name ?? "Not loaded")}
    </h2>
    <p role="status">${self.validate.name.is(State.Updating) ? "Saving…" : nothing}</p>
    <form @submit=${submit<Profile>(({ name }) => self.actions.dispatch(["rename", name]))}>
      <sl-input
        name="name"
        label="New name"
        help-text="The server refuses “admin”."
        required
      ></sl-input>
      <sl-button type="submit" variant="primary">Rename</sl-button>
    </form>
    ${toasts(self, { retry: ["load"] })}
  `;
});

/** A profile that loads behind a skeleton, and is renamed before the server has answered. */
create.element<Module>("x-profile", {
  model: { name: null },
  controller,
  view,
  styles: css`
    h2,
    p {
      min-height: 1lh;
      margin: 0;
    }
    sl-skeleton {
      width: 60%;
      height: 1lh;
    }
    sl-button {
      margin-top: 1rem;
    }
  `,
});

export const markup = html`<x-profile></x-profile>`;
