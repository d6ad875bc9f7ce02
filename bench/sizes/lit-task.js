/** An element that shows server data, in Lit with its Task. */
import { Task } from "@lit/task";
import { LitElement, html } from "lit";

class Likes extends LitElement {
  likes = new Task(
    this,
    async () => (await fetch("/likes")).json(),
    () => [],
  );

  render() {
    return html`${this.likes.value?.count}`;
  }
}
customElements.define("x-likes", Likes);
