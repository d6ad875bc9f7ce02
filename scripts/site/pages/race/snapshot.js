import { LitElement } from "lit";
import { ITEMS, draw, save } from "./common.js";

class SnapshotList extends LitElement {
  static properties = { items: { state: true } };

  constructor() {
    super();
    this.items = ITEMS;
  }

  change(id, fields) {
    this.items = this.items.with(id, { ...this.items[id], ...fields });
  }

  async tick(id) {
    const snapshot = this.items;
    this.change(id, { done: true, saving: true });
    try {
      await save(id);
      this.change(id, { saving: false });
    } catch {
      this.items = snapshot;
    }
  }

  render() {
    return draw(this.items, (item) => item.saving);
  }
}
customElements.define("snapshot-list", SnapshotList);
