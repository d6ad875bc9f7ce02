/** The Offline switch. It cuts this tab off from the API, and holds across a reload. */
import { onlineManager } from "@tanstack/query-core";
import { create, utils } from "marea";
import { persist } from "marea/persist";
import { transport } from "./api.js";

type Connection = { Model: { offline: boolean }; Actions: ["set", boolean] };

export const connection = create.store<Connection>({
  model: { offline: false },
  controller: create.controller<Connection>(() => ({ set: utils.set("offline") })),
});
persist(connection, { key: "marea-demo-connection", version: 1, storage: sessionStorage });

transport.send = (path, init) =>
  connection.model.offline ? Promise.reject(new Error("Offline.")) : fetch(path, init);

onlineManager.setOnline(!connection.model.offline);
// As the browser would. The outbox and TanStack Query both listen.
connection.subscribe(() =>
  dispatchEvent(new Event(connection.model.offline ? "offline" : "online")),
);
