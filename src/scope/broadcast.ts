import { sendOrDefer } from "../action/defer.js";
import { type AnyAction, type Distributed, isDistributed, quote } from "../action/name.js";
import { callEach, listen } from "../action/notify.js";
import type { Outcome } from "../action/outcome.js";
import { isAllowed } from "./regulator.js";
import { type Member, type Scope, page } from "./scope.js";

export interface DispatchOptions {
  /** Aborts this one action. */
  signal?: AbortSignal;
  /** For a distributed action: elements that mount later get the newest one too. */
  retain?: boolean;
}

/** Sends a distributed action to every receiver in a scope, and joins their outcomes. */
export async function distribute(
  scope: Scope,
  [name, payload]: AnyAction,
  { signal, retain }: DispatchOptions = {},
  sender?: Member,
): Promise<Outcome> {
  // Make a new array, because members know by its identity whether they have had this action.
  const action = [name, payload] as const;
  if (retain && !signal?.aborted) scope.retained.set(name as string, action);
  const receivers = [...page.receivers].filter((member) => member.scope("broadcast") === scope);
  if (sender && !receivers.includes(sender)) receivers.push(sender);
  const outcomes = receivers.map((member) => member.receive(action, signal));
  if (scope === page && !signal?.aborted && isAllowed(page, name)) {
    callEach(page.listeners.get(name as string) ?? [], payload);
  }
  const failure = (await Promise.all(outcomes)).find((outcome) => outcome?.status === "failed");
  return failure ?? { status: "done", value: undefined };
}

function misnamed(name: unknown): TypeError | undefined {
  if (isDistributed(name)) return;
  return new TypeError(`broadcast: the name ${quote(name)} must start with "distributed/".`);
}

function send(
  action: readonly [Distributed, unknown?],
  options?: DispatchOptions,
): Promise<Outcome> {
  const error = misnamed(Array.isArray(action) ? action[0] : undefined);
  if (error) throw error;
  return sendOrDefer(action, () => distribute(page, action, options));
}

/** Hears a distributed action in plain code. Returns its remover. */
function on<Payload = unknown>(
  name: Distributed,
  listener: (payload: Payload) => void,
): () => void {
  const error = misnamed(name);
  if (error) throw error;
  if (!page.listeners.has(name)) page.listeners.set(name, new Set());
  return listen(page.listeners.get(name)!, listener as (payload: unknown) => void);
}

/**
 * Sends a distributed action to the page from plain code.
 *
 * @example
 * await broadcast(["distributed/sign-out"]);
 * const stop = broadcast.on("distributed/sign-out", () => socket.close());
 */
export const broadcast: typeof send & { on: typeof on } = /* @__PURE__ */ Object.assign(send, {
  on,
});
