/** Checks the arguments of `identify`, and decides when the swap happens. */
import {
  type Identification,
  type Mutation,
  callContext,
  currentFrame,
  quote,
} from "../extension.js";
import { findTempId, isIdentified, isRecentRealId } from "./registry.js";
import { swapId } from "./swap.js";

function checkIdentification(id: unknown, realId: unknown): void {
  const isIdType = ["string", "number", "bigint"].includes(typeof realId) && !Number.isNaN(realId);
  if (!isIdType || findTempId(realId)) {
    throw new TypeError(
      `identify() needs the id that the server made, and got ${quote(realId)}. Wait for the answer with yield* io(), and pass its id.`,
    );
  }
  const temp = findTempId(id);
  if (!temp && !wasTempId(id, realId)) {
    throw new TypeError(`identify() takes an id from tempId() first, and ${quote(id)} is none.`);
  }
  const known = temp ? temp.realId : id;
  if (known !== undefined && known !== realId) {
    throw new Error(
      `identify() was called twice for one id, with ${quote(known)} and ${quote(realId)}. Make a tempId() for each row.`,
    );
  }
}

/** In a later invocation, `tempId()` has returned the real id, so that is what `identify` is given. */
function wasTempId(id: unknown, realId: unknown): boolean {
  const createdIds = currentFrame()?.run.identity?.createdIds ?? [];
  if (id !== undefined && createdIds.some((created) => created.realId === id)) return true;
  return id === realId && isRecentRealId(id);
}

/** In a generator's body the swap waits for the `yield`, and this describes it. Elsewhere it happens now. */
export function identifyId(id: unknown, realId: unknown): Identification | undefined {
  if (callContext?.kind === "recipe") {
    throw new Error("identify() is to be yielded, outside the recipe.");
  }
  checkIdentification(id, realId);
  const temp = findTempId(id);
  const run = callContext?.kind === "body" ? callContext.run : undefined;
  if (!run?.runner) {
    if (temp) swapId(temp, realId);
    return undefined;
  }
  const isSameYield = ({ identifies }: Mutation): boolean => identifies?.realId === realId;
  return {
    realId,
    apply() {
      if (isIdentified(temp)) checkIdentification(id, realId);
      else if (temp) swapId(temp, realId, { run, isSameYield });
    },
  };
}
