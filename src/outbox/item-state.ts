/**
 * The life of a waiting action, as one page sees it. Most go from `held` to `waiting` to `ended`.
 *
 * | State        | Means                                                        | Its lane waits |
 * | ------------ | ------------------------------------------------------------ | -------------- |
 * | `held`       | Middleware such as `use.debounce` has not let it start       | no             |
 * | `waiting`    | It waits for its turn, or is being sent                      | yes            |
 * | `hidden`     | Another tab's. Its handler cannot show it in this tab        | yes            |
 * | `backingOff` | Its handler threw when it was restored, and is tried again   | yes            |
 * | `unsendable` | This page cannot send it. Its record stays for one that can  | no             |
 * | `skipped`    | Another tab's, and that tab cannot send it                   | no             |
 * | `missing`    | Its record has gone, and no tab has said yet how it ended    | no             |
 * | `ended`      | It was answered, cancelled or cleared                        | no             |
 * | `refused`    | It has failed, and its record is kept for the user to retry  | no             |
 */
export type ItemState =
  | "held"
  | "waiting"
  | "hidden"
  | "backingOff"
  | "unsendable"
  | "skipped"
  | "missing"
  | "ended"
  | "refused";

export type ItemEvent =
  | "start"
  | "hide"
  | "backOff"
  | "resume"
  | "giveUp"
  | "ownerGaveUp"
  | "inherit"
  | "vanish"
  | "reappear"
  | "end"
  | "refuse";

const BLOCKING: readonly ItemState[] = ["waiting", "hidden", "backingOff"];

export const blocksLane = (state: ItemState): boolean => BLOCKING.includes(state);
export const isFinal = (state: ItemState): boolean => state === "ended" || state === "refused";

/** An event that does not apply in a state leaves the state as it is. */
export function transition(state: ItemState, event: ItemEvent): ItemState {
  if (isFinal(state)) return state;
  switch (event) {
    case "start":
      return state === "held" ? "waiting" : state;
    case "hide":
      return state === "waiting" ? "hidden" : state;
    case "backOff":
      return state === "waiting" ? "backingOff" : state;
    case "resume":
      return state === "backingOff" ? "waiting" : state;
    case "giveUp":
      return "unsendable";
    case "ownerGaveUp":
      return state === "unsendable" || state === "missing" ? state : "skipped";
    case "inherit":
      return state === "hidden" || state === "skipped" ? "waiting" : state;
    case "vanish":
      return "missing";
    case "reappear":
      return state === "missing" ? "waiting" : state;
    case "end":
      return "ended";
    case "refuse":
      return "refused";
  }
}
