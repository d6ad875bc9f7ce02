import { css } from "marea";

export const styles = css`
  :host {
    display: grid;
    gap: 0.9rem;
  }
  .error {
    display: block;
    margin: 0;
    color: var(--sl-color-danger-700);
  }
  input[aria-invalid] {
    border-color: var(--sl-color-danger-600);
  }
  .choices,
  dl,
  form,
  nav {
    display: flex;
    align-items: center;
    gap: 0.4rem;
    margin: 0;
  }
  nav {
    justify-content: space-between;
  }
  dl div {
    flex: 1;
    padding: 0.5rem 0.75rem;
    border-radius: 0.5rem;
    background: var(--well);
  }
  dt {
    color: var(--muted);
  }
  dd {
    margin: 0;
    font-size: 1.3rem;
    font-weight: 600;
    font-variant-numeric: tabular-nums;
  }
  table {
    width: 100%;
    border-collapse: collapse;
  }
  tr {
    border-top: 1px solid var(--line);
  }
  th {
    width: 100%;
    text-align: start;
    font-weight: normal;
    overflow-wrap: anywhere;
  }
  td {
    padding: 0.3rem 0 0.3rem 0.4rem;
  }
  .saving th {
    font-style: italic;
    color: var(--muted);
  }
  input,
  select,
  button {
    box-sizing: border-box;
    height: 2rem;
    padding: 0 0.4rem;
    border: 1px solid var(--sl-input-border-color);
    border-radius: 0.3rem;
    background: var(--surface);
    color: inherit;
    font: inherit;
  }
  input {
    flex: 1;
    width: 0;
  }
  input[type="number"] {
    flex: none;
    width: 4.2rem;
  }
  button {
    border: 0;
    background: var(--sl-color-primary-600);
    color: var(--sl-color-neutral-0);
    cursor: pointer;
  }
`;
