import { css } from "marea";

export const styles = css`
  :host {
    display: block;
  }
  .unlabelled::part(form-control-label) {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
  }

  .toolbar {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.75rem;
    margin-bottom: 1rem;
  }
  h1 {
    margin: 0;
    font-size: 1.35rem;
  }
  [part="sync"] {
    flex: 1 1 10rem;
  }
  [part="sync-status"] {
    color: var(--muted);
    font-size: 0.8rem;
  }
  .tools {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.5rem;
  }
  :focus-visible {
    outline: var(--sl-focus-ring);
    outline-offset: 1px;
  }
  sl-input:focus-visible {
    outline: none;
  }

  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(15rem, 100%), 1fr));
    gap: 1rem;
  }
  .filter {
    height: var(--sl-input-height-small);
    padding-inline: 0.5rem;
    border: 1px solid var(--sl-input-border-color);
    border-radius: var(--sl-input-border-radius-small);
    color: inherit;
    background: var(--surface);
    font: inherit;
    font-size: var(--sl-input-font-size-small);
  }
  section,
  aside {
    display: flex;
    flex-direction: column;
    gap: 0.6rem;
    padding: 0.75rem;
    border: 1px solid var(--line);
    border-radius: 0.75rem;
    background: var(--well);
  }
  aside {
    border-color: var(--sl-color-primary-300);
    background: var(--surface);
  }
  header {
    display: flex;
    align-items: center;
    justify-content: space-between;
    overflow-wrap: anywhere;
  }
  .note {
    margin: 0;
    color: var(--muted);
    overflow-wrap: anywhere;
  }
  textarea[aria-invalid] {
    color: var(--sl-color-danger-700);
  }
  .card.remark {
    padding-bottom: 0.6rem;
    font-size: 0.85rem;
    overflow-wrap: anywhere;
  }
  h2 {
    margin: 0 0.25rem;
    font-size: 0.9rem;
  }
  .count {
    margin-left: 0.35rem;
    color: var(--muted);
    font-weight: normal;
  }
  ul {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(0, 1fr);
    align-content: start;
    gap: 0.5rem;
    min-height: 3rem;
    margin: 0;
    padding: 0;
  }

  .card {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.15rem 0.3rem;
    padding: 0.5rem 0.5rem 0.3rem 0.75rem;
    border: 1px solid var(--line);
    border-radius: 0.5rem;
    background: var(--surface);
    box-shadow: var(--sl-shadow-x-small);
  }
  .card[data-id] {
    grid-template-columns: auto minmax(0, 1fr);
  }
  .card input {
    width: 1rem;
    height: 1rem;
    margin: 0.25rem 0 0;
    accent-color: var(--sl-color-primary-600);
  }
  .card[draggable="true"] {
    cursor: grab;
  }
  .card.pending {
    border: 1px dashed var(--sl-color-primary-600);
    background: var(--sl-color-primary-50);
  }
  .title {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    font-weight: 500;
  }
  .title > * {
    grid-area: 1 / 1;
    min-height: 1lh;
    margin: 0;
    padding: 0.15rem 0.25rem;
    border: 0;
    border-radius: 0.25rem;
    background: none;
    color: inherit;
    font: inherit;
    white-space: pre-wrap;
    overflow: hidden;
    overflow-wrap: anywhere;
    resize: none;
  }
  .title span {
    visibility: hidden;
  }
  .title textarea:hover {
    background: var(--well);
  }
  .details {
    grid-column: 1 / -1;
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    font-size: 0.78rem;
    color: var(--muted);
  }
  .number,
  .place {
    margin-inline: 0.5rem;
  }
  .activity {
    flex: 1;
    color: var(--sl-color-primary-800);
  }
  sl-icon-button {
    font-size: 0.9rem;
  }
  .card sl-icon-button::part(base) {
    padding-inline: 0.35rem;
  }
  sl-skeleton {
    margin: 0.2rem 0.25rem 0.4rem 0;
  }
  .short {
    width: 40%;
  }

  @media (max-width: 36rem) {
    .tools {
      width: 100%;
    }
    .search {
      flex: 1 1 6rem;
      min-width: 0;
    }
    .card sl-icon-button::part(base) {
      padding: 0.75rem 0.6rem;
    }
  }
`;
