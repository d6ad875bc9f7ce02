import { create, css, html } from "marea";
import { persist } from "marea/persist";
import "./shoelace.js";

export const EXAMPLES = {
  expenses: "Expenses",
  profile: "Profile",
  search: "Search",
  upload: "Upload",
  "sign-out": "Sign-out",
  feeds: "Feeds",
  basket: "Basket",
  "sign-up": "Sign-up",
  "tag-input": "Tag input",
  "script-tag": "Script tag",
};

type Theme = { Model: { dark: boolean }; Actions: ["toggle"] };

export const theme = create.store<Theme>({
  model: { dark: matchMedia("(prefers-color-scheme: dark)").matches },
  controller: create.controller<Theme>((self) => ({
    toggle: () => self.actions.produce((draft) => (draft.dark = !draft.dark)),
  })),
});
persist(theme, { key: "marea-demo-theme", version: 1 });

const paint = (): void =>
  void document.documentElement.classList.toggle("sl-theme-dark", theme.model.dark);
theme.subscribe(paint);
paint();

const link = (href: string, label: string) => {
  const isHere =
    href === "/reader"
      ? location.pathname.startsWith(href)
      : href === location.pathname + location.search;
  // The reader's router takes every link that is not external for its own.
  return html`<a href=${href} rel="external" aria-current=${isHere ? "page" : "false"}
    >${label}</a
  >`;
};

/** The demo's name, its links and the switch between light and dark. */
create.element<{ Model: object }>("demo-header", {
  model: {},
  view: () => html`
    <header>
      <strong><sl-icon name="water"></sl-icon> Marea</strong>
      <nav aria-label="Examples">
        ${link("/", "Board")} ${link("/invoices", "Invoices")} ${link("/reader", "Reader")}
        ${Object.entries(EXAMPLES).map(([name, label]) => link(`/demo/example.html?${name}`, label))}
      </nav>
      <sl-icon-button
        name=${theme.model.dark ? "sun" : "moon-stars"}
        label=${theme.model.dark ? "Use the light theme" : "Use the dark theme"}
        @click=${() => theme.dispatch(["toggle"])}
      ></sl-icon-button>
    </header>
  `,
  styles: css`
    header {
      display: flex;
      align-items: center;
      gap: 1.25rem;
      padding: 0.5rem 1.25rem;
      background: var(--surface);
      border-bottom: 1px solid var(--line);
    }
    strong {
      display: flex;
      align-items: center;
      gap: 0.5rem;
      font-size: 1.15rem;
      color: var(--sl-color-primary-700);
    }
    nav {
      display: flex;
      flex: 1;
      flex-wrap: wrap;
    }
    a {
      padding: 0.4rem 0.7rem;
      border-radius: 0.4rem;
      color: var(--muted);
      text-decoration: none;
      white-space: nowrap;
      outline-offset: -2px;
    }
    a:hover,
    a[aria-current="page"] {
      background: var(--well);
      color: inherit;
    }
    @media (max-width: 50rem) {
      header {
        flex-wrap: wrap;
        justify-content: space-between;
        gap: 0 1rem;
      }
      nav {
        order: 1;
        flex-basis: 100%;
        margin-inline: -0.7rem;
      }
    }
  `,
});
