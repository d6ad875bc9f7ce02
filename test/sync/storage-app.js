/** A program that the last release can run too: notes on `marea/sync`, stored under one key. */
import { utils } from "marea";
import { collection, resource } from "marea/query";
import { offline, rest, sync } from "marea/sync";

const version = Number(new URLSearchParams(location.search).get("version") ?? 1);
const list = resource(() => ({
  queryKey: ["notes"],
  queryFn: () => utils.json(fetch("/notes")),
  retry: false,
}));
const notes = collection().in(list);
const db = sync(
  { notes: { rows: notes, server: rest("/notes"), idType: Number } },
  { storage: offline({ key: "notes", version, maxAge: Infinity }) },
);

const faults = [];
addEventListener("marea-error", (event) => {
  faults.push(event.detail.message);
  event.preventDefault();
});
setInterval(() => db.status === "retrying" && db.flush(), 100);
db.ready.then(() => {
  list().subscribe(() => {});
  Object.assign(globalThis, { db, list, notes, faults });
});
