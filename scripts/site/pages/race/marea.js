import { create } from "marea";
import { ITEMS, draw, save } from "./common.js";

const controller = create.controller(({ actions: { io, produce, pending } }) => ({
  *tick(id) {
    yield produce(({ items }) => (items[id].done = pending(true)));
    yield* io(() => save(id));
  },
}));

create.element("marea-list", {
  model: { items: ITEMS },
  controller,
  view: ({ model, validate }) => draw(model.items, (item) => validate(item).done.pending()),
});
