import { css } from "lit";

export const styles = css`
  /* Being important, this wins over the page's rules, and stops what would be inherited. */
  :host {
    all: initial !important;
  }
  * {
    box-sizing: border-box;
  }
  section {
    --ink: light-dark(#1c2430, #e6eaf0);
    --dim: light-dark(#525c6b, #a9b3c1);
    --line: light-dark(#d3d9e1, #39424f);
    --well: light-dark(#f1f4f8, #222a35);
    --blue: light-dark(#0b5cb8, #7db8ff);
    position: fixed;
    inset: auto 0 0 auto;
    z-index: 2147483647;
    display: flex;
    flex-direction: column;
    color-scheme: light dark;
    direction: ltr;
    font:
      13px/1.45 system-ui,
      sans-serif;
    color: var(--ink);
    background: light-dark(#fff, #161c24);
    border-top: 1px solid var(--line);
    box-shadow: 0 -2px 12px #0002;
  }
  section[data-open] {
    left: 0;
    height: min(340px, 50vh);
  }
  header,
  .controls,
  label,
  .held li {
    display: flex;
    align-items: center;
    gap: 4px 8px;
  }
  header {
    flex-wrap: wrap;
    padding: 6px 10px;
    background: var(--well);
    border-bottom: 1px solid var(--line);
  }
  .controls {
    flex-wrap: wrap;
    gap: 4px 14px;
    margin-left: auto;
  }
  h2,
  h3 {
    margin: 0;
    font-size: 1em;
    overflow-wrap: anywhere;
  }
  button,
  select,
  input {
    font: inherit;
    color: inherit;
  }
  button,
  select,
  [type="search"] {
    min-height: 24px;
    padding: 1px 8px;
    border: 1px solid var(--line);
    border-radius: 5px;
    background: light-dark(#fff, #161c24);
  }
  button {
    cursor: pointer;
  }
  :focus-visible {
    outline: 2px solid var(--blue);
    outline-offset: -2px;
  }
  .tab[aria-pressed="true"] {
    border-color: var(--blue);
    color: var(--blue);
    font-weight: 600;
  }
  [type="search"] {
    width: 100%;
    margin-bottom: 4px;
  }
  .body {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(0, 2fr) minmax(0, 1fr);
    min-height: 0;
  }
  .pane {
    margin: 0;
    padding: 8px 10px;
    overflow: auto;
  }
  .detail {
    border-left: 1px solid var(--line);
  }
  ol,
  ul {
    margin: 0;
    padding: 0;
    list-style: none;
  }
  .line {
    padding-left: 2em;
    list-style: decimal;
  }
  .hint,
  .who,
  dt {
    margin: 0;
    color: var(--dim);
  }
  .what,
  .who {
    flex: 1;
    overflow: hidden;
    white-space: nowrap;
    text-overflow: ellipsis;
  }
  .held {
    margin-bottom: 6px;
    padding: 4px 8px;
    border-radius: 5px;
    background: light-dark(#fff4d6, #3a3013);
  }
  .held li {
    padding: 2px 0;
  }
  .heads {
    padding: 2px 8px;
    color: var(--dim);
  }
  .scale {
    display: flex;
    justify-content: space-between;
    margin-right: 3%;
    padding: 0 3px;
    border: solid var(--line);
    border-width: 0 1px 1px;
  }
  .trace .what {
    display: -webkit-box;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 2;
    white-space: normal;
    overflow-wrap: anywhere;
  }
  .heads,
  .trace {
    --tone: var(--blue);
    display: grid;
    grid-template-columns: minmax(0, 6fr) minmax(0, 2.5fr) minmax(0, 3fr) 6.5em;
    gap: 8px;
    align-items: center;
    width: 100%;
    border: 0;
    background: none;
    text-align: left;
  }
  .trace:hover,
  .trace[aria-pressed="true"] {
    background: var(--well);
  }
  [data-status^="held"] {
    --tone: light-dark(#845400, #f0c05a);
  }
  [data-status="done"] {
    --tone: light-dark(#14713a, #6fd693);
  }
  [data-status="failed"] {
    --tone: light-dark(#bc2020, #ff9a94);
  }
  [data-status="taken back"] {
    --tone: var(--dim);
  }
  .status {
    color: var(--tone);
  }
  .track {
    position: relative;
    height: 8px;
  }
  i {
    position: absolute;
    inset-block: 0;
    left: calc((var(--sent) - var(--start)) / var(--span) * 97%);
    width: calc((var(--to) - var(--sent)) / var(--span) * 97%);
    min-width: 3px;
    border-radius: 3px;
    background: var(--tone);
  }
  .wait {
    inset-block: 3px;
    left: calc((var(--from) - var(--start)) / var(--span) * 97%);
    width: calc((var(--sent) - var(--from)) / var(--span) * 97%);
  }
  dl {
    margin: 0;
  }
  dt {
    margin-top: 6px;
    overflow-wrap: anywhere;
  }
  dd,
  .tree {
    margin: 0;
    font:
      12px/1.5 ui-monospace,
      monospace;
    overflow-wrap: anywhere;
  }
  .tree .tree {
    padding-left: 1.3em;
  }
  .fold {
    padding: 0;
    border: 0;
    background: none;
    text-align: left;
  }
  .fold::before {
    content: "▸ " / "";
  }
  .fold[aria-expanded="true"]::before {
    content: "▾ " / "";
  }
  mark {
    padding: 0 5px;
    border-radius: 4px;
    color: var(--ink);
    background: light-dark(#ffe08a, #5c4a12);
  }
  /* The controls get a row of their own before they would wrap. */
  @media (max-width: 1100px) {
    .controls {
      order: 1;
      flex-basis: 100%;
      margin: 0;
    }
    .toggle {
      margin-left: auto;
    }
  }
  @media (max-width: 960px) {
    .heads,
    .trace {
      grid-template-columns: minmax(0, 5fr) minmax(0, 2fr) 5.5em;
    }
    .who {
      display: none;
    }
  }
  @media (max-width: 700px) {
    section[data-open] {
      height: min(460px, 62vh);
    }
    .body {
      grid-template: minmax(0, 1fr) minmax(0, 1fr) / minmax(0, 1fr);
    }
    .detail {
      border-left: 0;
      border-top: 1px solid var(--line);
    }
  }
`;
