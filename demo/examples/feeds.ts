import { Status, create, html, use } from "marea";
import { api } from "../common/api.js";

const SignIn = "distributed/sign-in";
const SignOut = "distributed/sign-out";
type Session = [typeof SignIn] | [typeof SignOut];

type Account = { Model: { signedIn: boolean }; Actions: Session };

export const account = create.controller<Account>(({ actions }) => ({
  [SignIn]: () => actions.produce((draft) => (draft.signedIn = true)),
  [SignOut](_, { regulator }) {
    // No answer that is still on its way can bring private data back.
    regulator.abort.all();
    return actions.produce((draft) => (draft.signedIn = false));
  },
}));

/** Signs in and out. It knows nothing of the elements that hear it. */
create.element<Account>("x-account", {
  model: { signedIn: true },
  controller: account,
  view: ({ model: { signedIn }, actions }) => html`
    <sl-button @click=${() => actions.dispatch(signedIn ? [SignOut] : [SignIn])}>
      ${signedIn ? "Sign out" : "Sign in"}
    </sl-button>
  `,
});

type Feed = {
  Model: { live: boolean; time: string | null };
  Actions: Session | ["check"];
  Props: {
    /** What the feed is called. */
    label: string;
  };
};

export const feed = create.controller<Feed>(
  ({ actions }) => ({
    *check() {
      const { time } = yield* actions.io(({ signal }) =>
        api<{ time: string }>("GET /time", signal),
      );
      return actions.produce((draft) => (draft.time = new Date(time).toLocaleTimeString()));
    },
    [SignIn]: () => actions.produce((draft) => (draft.live = true)),
    [SignOut]: () => actions.produce((draft) => Object.assign(draft, { live: false, time: null })),
  }),
  {
    use: {
      check: [use.poll(1000, undefined, ({ model }) => (model.live ? Status.Play : Status.Pause))],
    },
  },
);

/** Polls the server for as long as the user is signed in. */
create.element<Feed>("x-feed", {
  model: { live: true, time: null },
  props: { label: { type: String, default: "Feed" } },
  controller: feed,
  view: ({ model, props }) =>
    html`<b>${props.label}</b>: ${model.live ? `checked at ${model.time ?? "…"}` : "signed out"}`,
});

export const markup = html`
  <x-account></x-account>
  <x-feed label="Inbox"></x-feed>
  <x-feed label="Alerts"></x-feed>
`;
