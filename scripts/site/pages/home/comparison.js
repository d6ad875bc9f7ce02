/** The first panel: the visitor's clicks go to two lists, and each is compared with the edits that still stand. */
import { LitElement, html, live, utils } from "marea";
import { TASKS, createServer } from "./tasks-server.js";
import { withMarea } from "./with-marea.js";
import { withQuery } from "./with-query.js";

/** How often both lists are looked at. */
const SAMPLE_MS = 100;

// The refusals and conflicts on this page are meant to happen, so they are not logged.
addEventListener("marea-error", (event) => event.preventDefault());

/** Each side has a server of its own, and both servers get the same requests at the same time. */
function startRound() {
  const side = (title, connect) => {
    const server = createServer();
    return { title, server, ...connect(server, TASKS), wrongIds: [], wrongMs: 0 };
  };
  return { sides: [side("TanStack Query", withQuery), side("Marea", withMarea)], edits: [] };
}

class Comparison extends LitElement {
  #round = startRound();
  #timer;

  createRenderRoot() {
    return this;
  }

  connectedCallback() {
    super.connectedCallback();
    this.#timer = setInterval(() => this.#sample(), SAMPLE_MS);
  }

  disconnectedCallback() {
    super.disconnectedCallback();
    clearInterval(this.#timer);
  }

  #lastEditOf(id) {
    return this.#round.edits.findLast((edit) => edit.id === id);
  }

  /** A task should show its newest edit that the server has not refused. */
  #shouldBeDone(id) {
    return !!this.#round.edits.findLast((edit) => edit.id === id && edit.status !== "refused")
      ?.done;
  }

  /** A task counts as wrong once two samples in a row say so, since the sides hear an answer a moment apart. */
  #sample() {
    if (!this.#round.edits.length) return;
    for (const side of this.#round.sides) {
      const differing = side
        .tasks()
        .filter(({ id, done }) => done !== this.#shouldBeDone(id))
        .map(({ id }) => id);
      side.wrongIds = differing.filter((id) => side.differingIds?.includes(id));
      side.differingIds = differing;
      if (side.wrongIds.length) side.wrongMs += SAMPLE_MS;
    }
    this.requestUpdate();
  }

  async #tick(id, done) {
    const { sides, edits } = this.#round;
    const edit = { id, done, status: "saving" };
    edits.push(edit);
    const [, outcome] = sides.map((side) => side.tick({ id, done }));
    this.requestUpdate();
    edit.status = (await outcome).status === "done" ? "saved" : "refused";
  }

  #reset() {
    this.#round = startRound();
    this.requestUpdate();
  }

  async #play() {
    this.#reset();
    const round = this.#round;
    for (const { id } of TASKS) {
      await utils.sleep(700);
      if (round === this.#round) this.#tick(id, true);
    }
  }

  #renderSide({ title, tasks, wrongIds, wrongMs }) {
    const row = ({ id, title, done }) => html`
      <label class="task" ?data-wrong=${wrongIds.includes(id)}>
        <input
          type="checkbox"
          .checked=${live(done)}
          @change=${({ target }) => this.#tick(id, target.checked)}
        />
        <span>${title}</span>
        <b>${wrongIds.includes(id) ? "wrong" : ""}</b>
      </label>
    `;
    const verdict = wrongMs ? `Wrong for ${(wrongMs / 1000).toFixed(1)} s` : "Right all along";
    return html`
      <div class="card" role="group" aria-label=${title}>
        <h3>${title}</h3>
        ${tasks().map(row)}
        <p class="verdict" ?data-wrong=${wrongMs > 0}>${this.#round.edits.length ? verdict : ""}</p>
      </div>
    `;
  }

  #renderServer() {
    const row = ({ id, title, done }) => {
      const status = this.#lastEditOf(id)?.status;
      return html`<div class="task">
        <span class="tick" role="img" aria-label=${done ? "Done" : "Not done"}
          >${done ? "✓" : "·"}</span
        >
        <span>${title}</span>
        <b data-status=${status}>${status}</b>
      </div>`;
    };
    return html`
      <div class="card server">
        <h3>What the server holds</h3>
        ${this.#round.sides[1].server.tasks.map(row)}
      </div>
    `;
  }

  render() {
    return html`
      <div class="buttons">
        <button class="control primary" @click=${() => this.#play()}>Play it for me</button>
        <button class="control" @click=${() => this.#reset()}>Start again</button>
      </div>
      <div class="cards">
        ${this.#round.sides.map((side) => this.#renderSide(side))} ${this.#renderServer()}
      </div>
    `;
  }
}

customElements.define("home-comparison", Comparison);
