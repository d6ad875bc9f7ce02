import type { Inputs, Middleware } from "../action/middleware.js";
import { checkDuration } from "./duration.js";
import { reportErrors } from "./internals.js";

/** Whether `use.poll` goes on. */
export enum Status {
  Play = "play",
  Pause = "pause",
}

/**
 * Dispatches the action every `ms` while mounted. It skips a turn while the action is still in
 * flight, or while `status` gives `Status.Pause`.
 *
 * @example
 * use.poll(5000, undefined, ({ model }) => (model.live ? Status.Play : Status.Pause));
 */
export function poll<Payload, I = Inputs>(
  ms: number,
  payload?: (inputs: I) => NoInfer<Payload>,
  status?: (inputs: I) => Status,
): Middleware<Payload, I> {
  checkDuration("use.poll", ms);
  return {
    name: "poll",
    mount(owner, name) {
      const dispatch = (): void => {
        if (owner.running(name) || status?.(owner.inputs) === Status.Pause) return;
        void owner.dispatch(payload ? [name, payload(owner.inputs)] : [name]);
      };
      const timer = setInterval(() => reportErrors(owner, name, dispatch), ms);
      owner.signal.addEventListener("abort", () => clearInterval(timer));
    },
  };
}
