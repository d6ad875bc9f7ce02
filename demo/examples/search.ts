import { create, each, html, nothing, use, utils } from "marea";
import { bind } from "marea/forms";
import { toasts } from "marea/shoelace";
import { api } from "../common/api.js";

export type Module = {
  /** `places` is the answer to the query `answered`. */
  Model: { query: string; places: string[]; answered?: string };
  Actions: ["type", string] | ["search", string];
};

export const controller = create.controller<Module>(
  ({ actions }) => ({
    // Typing is an action of its own, so a search that fails cannot take it back.
    type: utils.set("query"),

    *search(query) {
      // The failure of an older query is of no use now, and nor is its Retry button.
      actions.dismiss();
      const route = `GET /places?q=${encodeURIComponent(query)}`;
      const places = query ? yield* actions.io(({ signal }) => api<string[]>(route, signal)) : [];
      return actions.produce((draft) => {
        draft.places = places;
        draft.answered = query;
      });
    },
  }),
  {
    use: {
      search: [
        use.reactive(
          ({ model }) => [model.query.trim()],
          ({ model }) => model.query.trim(),
        ),
        use.supplant(),
        use.debounce(200),
        use.retry([500]),
        use.timeout(5000),
      ],
    },
  },
);

const row = (place: string) => html`<li>${place}</li>`;

const view = create.view<Module>(
  (self) => html`
    <sl-input label="Find a city" clearable ${bind(self.model.query, self.actions.bound.type)}>
      ${self.running("search") ? html`<sl-spinner slot="suffix"></sl-spinner>` : nothing}
    </sl-input>
    <ul aria-live="polite">
      ${each(self.model.places, (place) => place, row)}
    </ul>
    <p role="status">
      ${self.model.answered && !self.model.places.length ? `No city matches “${self.model.answered}”.` : nothing}
    </p>
    ${toasts(self, { retry: ["search"] })}
  `,
);

/** A typeahead in which a slow answer never replaces a newer one. */
create.element<Module>("x-search", { model: { query: "", places: [] }, controller, view });

export const markup = html`<x-search></x-search>`;
