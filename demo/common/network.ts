import { Lifecycle, create, css, html, use } from "marea";
import { bind } from "marea/forms";
import { api } from "./api.js";

interface Settings {
  latency: number;
  failureRate: number;
  secondUser: boolean;
}

type Module = {
  Model: Settings;
  Actions: ["set", Partial<Settings>] | ["save"] | ["failNext"];
};

const controller = create.controller<Module>(
  ({ actions: { io, produce, dispatch }, store }) => ({
    *[Lifecycle.Mount]() {
      const { latency, failureRate, secondUser } = yield* io(({ signal }) =>
        api<Settings>("GET /network", signal),
      );
      return produce((draft) => Object.assign(draft, { latency, failureRate, secondUser }));
    },
    set(change) {
      dispatch(["save"]);
      return produce((draft) => Object.assign(draft, change));
    },
    *save() {
      const { latency, failureRate, secondUser } = store.model;
      yield* io(({ signal }) => api("PUT /network", signal, { latency, failureRate, secondUser }));
    },
    *failNext() {
      yield* io(({ signal }) => api("PUT /network", signal, { failNext: true }));
    },
  }),
  { use: { save: [use.throttle(100), use.queue()] } },
);

const view = create.view<Module>(
  ({ model, actions }) => html`
    <sl-switch
      size="small"
      ${bind(model.secondUser, (secondUser) => actions.dispatch(["set", { secondUser }]))}
      >A second user edits too</sl-switch
    >
    <sl-range
      label="Latency: ${model.latency} ms"
      max="3000"
      step="100"
      tooltip="none"
      ${bind(model.latency, (latency) => actions.dispatch(["set", { latency }]))}
    ></sl-range>
    <sl-range
      label="Failure rate: ${Math.round(model.failureRate * 100)}%"
      max="1"
      step="0.05"
      tooltip="none"
      ${bind(model.failureRate, (failureRate) => actions.dispatch(["set", { failureRate }]))}
    ></sl-range>
    <sl-button size="small" @click=${() => actions.dispatch(["failNext"])}>
      <sl-icon slot="prefix" name="lightning-charge"></sl-icon>Fail the next change
    </sl-button>
  `,
);

/** Sets how slow and how unreliable the demo's server is. */
create.element<Module>("network-controls", {
  model: { latency: 0, failureRate: 0, secondUser: false },
  controller,
  view,
  styles: css`
    :host {
      display: grid;
      gap: 0.9rem;
      align-content: start;
    }
    sl-range {
      --track-color-active: var(--sl-color-primary-600);
      --sl-input-label-font-size-medium: 0.85rem;
    }
  `,
});
