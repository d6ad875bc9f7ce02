/** An element that shows server data, in Lit with TanStack Query's core. */
import { QueryClient, QueryObserver } from "@tanstack/query-core";
import { LitElement, html } from "lit";

const client = new QueryClient();
const likes = new QueryObserver(client, {
  queryKey: ["likes"],
  queryFn: async () => (await fetch("/likes")).json(),
});

class Likes extends LitElement {
  stop = likes.subscribe(() => this.requestUpdate());

  render() {
    return html`${likes.getCurrentResult().data?.count}`;
  }
}
customElements.define("x-likes", Likes);
