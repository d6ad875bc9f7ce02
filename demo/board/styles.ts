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
  .summary {
    flex: 1;
    min-width: 10rem;
    color: var(--muted);
    font-size: 0.8rem;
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
  .refused {
    min-height: 0;
    margin-bottom: 1rem;
    font-size: 0.85rem;
  }
  .refused li {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.5rem;
    padding: 0.4rem 0.75rem;
    border: 1px solid var(--sl-color-danger-300);
    border-radius: 0.5rem;
    background: var(--surface);
  }
  .refused span {
    flex: 1 1 12rem;
    overflow-wrap: anywhere;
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
    gap: 0.15rem;
    padding: 0.65rem 0.5rem 0.3rem 0.75rem;
    border: 1px solid var(--line);
    border-radius: 0.5rem;
    background: var(--surface);
    box-shadow: var(--sl-shadow-x-small);
  }
  .card[draggable="true"] {
    cursor: grab;
  }
  .card.pending {
    border: 1px dashed var(--sl-color-primary-600);
    background: var(--sl-color-primary-50);
  }
  button.title {
    padding: 0;
    border: 0;
    background: none;
    color: inherit;
    font: inherit;
    font-weight: 500;
    text-align: start;
    overflow-wrap: anywhere;
    cursor: text;
  }
  button.title:focus-visible {
    outline: var(--sl-focus-ring);
    outline-offset: 2px;
    border-radius: 2px;
  }
  .title.pending {
    color: var(--sl-color-primary-800);
    font-style: italic;
  }
  .details {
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
  .doing {
    display: flex;
    flex: 1;
    align-items: center;
    gap: 0.35rem;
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

  .deleted {
    position: fixed;
    inset: auto auto 1rem 1rem;
    z-index: 900;
    display: flex;
    align-items: center;
    gap: 0.75rem;
    max-width: calc(100vw - 4rem);
    padding: 0.5rem 0.5rem 0.5rem 1rem;
    border: 1px solid var(--line);
    border-radius: 0.5rem;
    background: var(--surface);
    box-shadow: var(--sl-shadow-large);
  }

  @media (max-width: 36rem) {
    .search {
      flex: 1 1 12rem;
      min-width: 0;
    }
    /* The toasts fill the bottom edge. */
    .deleted {
      inset: 0.5rem auto auto 1rem;
    }
    sl-icon-button::part(base) {
      padding: 0.75rem;
    }
  }
`;
