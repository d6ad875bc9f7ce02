import { IoError, create, css, html, nothing, use } from "marea";
import { bind, submit } from "marea/forms";
import { api } from "../common/api.js";

type Fields = { email: string; plan: string; news: boolean };

export type Module = {
  Model: { fields: Fields; account: string | null };
  Actions: ["edit", Partial<Fields>] | ["send"];
};

export const controller = create.controller<Module>(
  (self) => ({
    // The typed text belongs to these actions, so it outlives a refusal of "send".
    edit: (change) =>
      self.actions.produce((draft) => {
        Object.assign(draft.fields, change);
        draft.errors = draft.errors.filter(({ type }) => !(String(type) in change));
      }),

    *send() {
      self.actions.dismiss();
      const { fields } = self.model;
      try {
        const { email } = yield* self.actions.io(({ signal }) =>
          api<Fields>("POST /accounts", signal, fields),
        );
        return self.actions.produce((draft) => (draft.account = email));
      } catch (error) {
        // An objection to an address that the user has changed since is of no use.
        const isOutdated = self.store.model.fields.email !== fields.email;
        if (!(isOutdated && error instanceof IoError && error.type === "email")) throw error;
      }
    },
  }),
  { use: { send: [use.drop()] } },
);

const view = create.view<Module>(({ model, actions, running }) => {
  if (model.account) return html`<p role="status">Welcome, ${model.account}.</p>`;
  const { email, plan, news } = model.fields;
  const { edit, send } = actions.bound;
  // The API throws an IoError whose type is the field that the server named.
  const onEmail = model.errors.find(({ type }) => type === "email");
  const other = model.errors.find(({ type }) => type !== "email");

  return html`
    <form @submit=${submit(() => send())}>
      <sl-input type="email" label="Email" required ${bind(email, (email) => edit({ email }))}>
        <span slot="help-text" role="alert" class=${onEmail ? "error" : ""}>
          ${onEmail?.message ?? "Try taken@example.com."}
        </span>
      </sl-input>
      <sl-select label="Plan" ${bind(plan, (plan) => edit({ plan }))}>
        <sl-option value="dinghy">Dinghy</sl-option>
        <sl-option value="yacht">Yacht</sl-option>
      </sl-select>
      <sl-checkbox ${bind(news, (news) => edit({ news }))}>Send me news</sl-checkbox>
      <sl-button type="submit" variant="primary" ?loading=${running("send")}>Sign up</sl-button>
      ${other ? html`<span class="error" role="alert">${other.message}</span>` : nothing}
    </form>
  `;
});

/** A form that shows the server's objection at the field that it concerns. */
create.element<Module>("x-sign-up", {
  model: { fields: { email: "", plan: "dinghy", news: false }, account: null },
  controller,
  view,
  styles: css`
    form {
      display: grid;
      gap: 1rem;
    }
    .error {
      color: var(--sl-color-danger-700);
    }
  `,
});

export const markup = html`<x-sign-up></x-sign-up>`;
