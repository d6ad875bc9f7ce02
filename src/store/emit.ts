import { callContext, outside } from "../action/call-context.js";
import { sendOrDefer } from "../action/defer.js";
import type { StoreEngine } from "./store-engine.js";

export type EmitOptions = Pick<EventInit, "cancelable" | "bubbles" | "composed">;

/** Sends an event from a store's element. Gives `false` if a listener has prevented it. */
export function emit(
  engine: StoreEngine,
  name: string,
  detail: unknown,
  options: EmitOptions = {},
): boolean {
  const { cancelable, bubbles = true, composed = true } = options;
  const { inert, target } = engine.host;
  const send = (): boolean => {
    engine.observe({ type: "emit", name, detail });
    return (
      inert ||
      !target ||
      target.dispatchEvent(new CustomEvent(name, { detail, cancelable, bubbles, composed }))
    );
  };

  // The handler needs the answer now. For a restored action, the listeners on its first page have
  // already allowed it.
  if (cancelable && callContext?.kind === "body")
    return (
      callContext.run.restored || callContext.run.memo.recall("emit", name, () => outside(send))
    );
  let isAllowed = true;
  void sendOrDefer([name], async () => {
    isAllowed = send();
    return { status: "done", value: isAllowed };
  });
  return isAllowed;
}
