/** An element that shows and changes server data, in Lit with TanStack Query's core. */
import { MutationObserver, QueryClient, QueryObserver } from "@tanstack/query-core";
import { LitElement, html } from "lit";

const client = new QueryClient();
const likes = new QueryObserver(client, {
  queryKey: ["likes"],
  queryFn: async () => (await fetch("/likes")).json(),
});
const like = new MutationObserver(client, {
  mutationFn: () => fetch("/likes", { method: "POST" }),
});

class Likes extends LitElement {
  stop = likes.subscribe(() => this.requestUpdate());

  render() {
    return html`<button @click=${() => like.mutate()}>
      ${likes.getCurrentResult().data?.count}
    </button>`;
  }
}
customElements.define("x-likes", Likes);
