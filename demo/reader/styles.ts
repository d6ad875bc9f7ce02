import { css } from "marea";

export const styles = css`
  :host,
  ul {
    display: grid;
    gap: 0.75rem;
    align-content: start;
    margin: 0;
    padding: 0;
  }
  h1,
  h2,
  p {
    margin: 0;
  }
  h1 {
    font-size: 1.35rem;
  }
  h2 {
    font-size: 1rem;
  }
  a {
    color: inherit;
    text-decoration: none;
  }
  h2 a:hover {
    text-decoration: underline;
  }
  nav,
  footer,
  form,
  .fault {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.5rem;
  }
  footer {
    justify-content: space-between;
  }

  .card {
    display: grid;
    gap: 0.5rem;
    padding: 0.9rem 1.1rem;
    border: 1px solid var(--line);
    border-radius: 0.75rem;
    background: var(--surface);
    overflow-wrap: anywhere;
  }
  .card p {
    color: var(--muted);
  }
  .card .body {
    margin-block: 0.5rem;
    color: inherit;
    font-size: 1rem;
    line-height: 1.6;
  }

  button,
  input,
  .tag,
  .more {
    padding: 0.3rem 0.8rem;
    border: 1px solid var(--line);
    border-radius: 1rem;
    background: var(--surface);
    color: inherit;
    font: inherit;
  }
  button {
    cursor: pointer;
  }
  input {
    flex: 1;
    min-width: 0;
  }
  .more {
    justify-self: center;
  }
  .tag[aria-current="true"] {
    background: var(--sl-color-primary-700);
    color: var(--sl-color-neutral-0);
  }
  .like[aria-pressed="true"] {
    color: var(--sl-color-danger-700);
  }
  .pending {
    border: 1px dashed var(--sl-color-primary-600);
    background: var(--sl-color-primary-50);
  }
  .fault {
    position: sticky;
    top: 0.5rem;
    padding: 0.5rem 1.1rem;
    border-radius: 0.75rem;
    background: var(--sl-color-danger-100);
    color: var(--sl-color-danger-800);
  }
  .skeleton {
    height: 6rem;
    border-radius: 0.75rem;
    background: var(--line);
  }
`;
