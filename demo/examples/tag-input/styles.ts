import { css } from "marea";

/** In Shoelace's tokens, so that it matches the fields beside it in any theme. */
export const styles = css`
  :host {
    display: grid;
    gap: var(--sl-spacing-3x-small);
    font-size: var(--sl-input-font-size-medium);
    --height: var(--sl-input-height-medium);
  }
  :host([size="small"]) {
    font-size: var(--sl-input-font-size-small);
    --height: var(--sl-input-height-small);
  }
  :host(:disabled) {
    opacity: 0.5;
  }
  [part="base"] {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: var(--tag-gap, 0.35rem);
    box-sizing: border-box;
    min-height: var(--height);
    padding: 0.25rem 0.5rem;
    border: 1px solid var(--sl-input-border-color);
    border-radius: var(--sl-input-border-radius-medium);
    background: var(--sl-input-background-color);
  }
  [part="base"]:focus-within {
    border-color: var(--sl-input-border-color-focus);
    box-shadow: 0 0 0 var(--sl-focus-ring-width) var(--sl-input-focus-ring-color);
  }
  input {
    order: 1;
    flex: 1 1 4rem;
    min-width: 0;
    min-height: 1.5rem;
    border: 0;
    outline: 0;
    background: none;
    color: var(--sl-input-color);
    font: inherit;
  }
  button {
    min-height: 1.5rem;
    padding: 0 0.6rem;
    border: 0;
    border-radius: 1rem;
    background: var(--sl-color-primary-100);
    color: var(--sl-color-primary-900);
    font: inherit;
    font-size: 0.875em;
    cursor: pointer;
  }
  button::after {
    content: "×";
    margin-inline-start: 0.1rem;
  }
  button:focus {
    outline: 2px solid var(--sl-color-primary-700);
  }
  #help {
    color: var(--sl-input-help-text-color);
    font-size: var(--sl-input-help-text-font-size-medium);
  }
  .unseen {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
  }
`;
