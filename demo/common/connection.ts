/** The Offline switch. It cuts this tab off from the API and its pushes, and holds across a reload. */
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

// This is how a real `fetch` fails with no network.
transport.send = (path, init) =>
  connection.model.offline ? Promise.reject(new TypeError("Failed to fetch")) : fetch(path, init);

onlineManager.setOnline(!connection.model.offline);
// The browser would send these events. Marea and TanStack Query both listen for them.
connection.subscribe(() =>
  dispatchEvent(new Event(connection.model.offline ? "offline" : "online")),
);

/** Calls a listener for each push from the server, by its name, and `connected` for each new connection. */
export function onNews(listeners: Record<string, (value: never) => void>): void {
  let source: EventSource | undefined;
  const connect = (): void => {
    source?.close();
    if (connection.model.offline) return;
    source = new EventSource("/api/events");
    source.onmessage = ({ data }) => {
      const [name, value] = JSON.parse(data);
      listeners[name]?.(value as never);
    };
  };
  connection.subscribe(connect);
  connect();
}
