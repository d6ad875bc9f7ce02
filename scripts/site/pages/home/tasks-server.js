/** The slow server of the first panel. It refuses to tick the first task. */
import { utils } from "marea";

const SAVE_MS = 2500;
const LOAD_MS = 600;

export const TASKS = ["Pay the harbour dues", "Check the flares", "Fill the tank"].map(
  (title, id) => ({ id, title, done: false }),
);

export function createServer() {
  const server = {
    tasks: TASKS,
    async load() {
      const { tasks } = server;
      await utils.sleep(LOAD_MS);
      return tasks;
    },
    async save({ id, done }) {
      await utils.sleep(SAVE_MS);
      if (id === 0) throw new Error("The card was declined.");
      server.tasks = server.tasks.with(id, { ...server.tasks[id], done });
    },
  };
  return server;
}
