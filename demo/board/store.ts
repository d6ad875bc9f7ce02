/** The board, and what keeps it through a reload: the confirmed cards, and the changes that wait. */
import { createAsyncStoragePersister } from "@tanstack/query-async-storage-persister";
import { persistQueryClient } from "@tanstack/query-persist-client-core";
import { create } from "marea";
import { outbox } from "marea/outbox";
import { client } from "marea/query";
import "../common/connection.js";
import { controller } from "./controller.js";
import { type Board, WRITES, model } from "./module.js";

const persister = createAsyncStoragePersister({ storage: localStorage, throttleTime: 100 });
const [, restored] = persistQueryClient({ queryClient: client, persister });
await restored;

export const board = create.store<Board>({ model, controller });
export const box = outbox(board, { key: "board", version: 1, actions: WRITES });
