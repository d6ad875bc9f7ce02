import { css } from "marea";

export const styles = css`
  :host,
  .panel {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1rem;
  }
  :host {
    --sl-input-label-font-size-medium: 0.85rem;
    --sl-input-required-content: "";
    --sl-input-required-content-offset: 0;
  }
  h1,
  h2,
  p,
  ul {
    margin: 0;
    padding: 0;
  }
  h1 {
    font-size: 1.35rem;
  }
  h2 {
    font-size: 1.05rem;
    outline: none;
  }
  a {
    color: var(--sl-color-primary-700);
  }
  .panel {
    padding: 1rem;
    border: 1px solid var(--line);
    border-radius: 0.75rem;
    background: var(--surface);
  }
  .row {
    display: flex;
    flex-wrap: wrap;
    align-items: start;
    gap: 0.75rem;
  }
  .heading,
  nav.row {
    align-items: center;
  }
  .new .row,
  form.line {
    align-items: end;
  }
  .grow {
    flex: 1 1 9rem;
    min-width: 0;
  }
  .heading .sent {
    flex-basis: 0;
    white-space: nowrap;
  }
  label,
  legend {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.15rem;
    padding: 0;
    font-size: 0.85rem;
  }
  select,
  input:not([type="file"]) {
    box-sizing: border-box;
    height: var(--sl-input-height-medium);
    padding: 0 0.75rem;
    border: 1px solid var(--sl-input-border-color);
    border-radius: var(--sl-input-border-radius-medium);
    background: var(--sl-input-background-color);
    color: var(--sl-input-color);
    font: 1rem var(--sl-font-sans);
  }
  fieldset {
    display: flex;
    flex-wrap: wrap;
    gap: 0.25rem 0.75rem;
    margin: 0;
    padding: 0;
    border: 0;
  }
  .error,
  [aria-invalid]::part(form-control-help-text) {
    color: var(--sl-color-danger-700);
  }
  [aria-invalid]::part(base) {
    border-color: var(--sl-color-danger-600);
  }
  table {
    width: 100%;
    border-collapse: collapse;
  }
  th,
  td {
    padding: 0.45rem 0.4rem;
    border-bottom: 1px solid var(--line);
    text-align: start;
  }
  tbody th {
    font-weight: normal;
    overflow-wrap: anywhere;
  }
  small {
    display: block;
    color: var(--muted);
  }
  .number {
    text-align: end;
    font-variant-numeric: tabular-nums;
  }
  .saving {
    font-style: italic;
  }
  .line {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 6rem 7rem 5rem 6.5rem;
    gap: 0.5rem;
    align-items: start;
  }
  li.line {
    margin-bottom: 0.5rem;
  }
  .amount,
  .buttons {
    margin-top: 1.3rem;
    line-height: var(--sl-input-height-medium);
    white-space: nowrap;
  }
  @media (max-width: 40rem) {
    .wide {
      display: none;
    }
    .line {
      grid-template-columns: repeat(2, minmax(0, 1fr));
    }
    .line > :first-child,
    form.line sl-button {
      grid-column: 1 / -1;
    }
    li.line {
      border-bottom: 1px solid var(--line);
    }
    .amount,
    .buttons {
      margin-top: 0;
    }
    .amount {
      text-align: start;
    }
    .buttons {
      text-align: end;
    }
  }
`;
