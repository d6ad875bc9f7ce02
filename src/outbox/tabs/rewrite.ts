import { translate } from "../../ids/search.js";
import { Stage, tempOf } from "../../ids/temp.js";
import { type Stored, tidy } from "../format.js";

export const isNamed = (id: unknown): boolean => tempOf(id)?.stage === Stage.Named;

/** A record with the real id in place of each temporary one that has been named. */
export function withRealIds(stored: Stored): Stored {
  const [action, once, props] = translate([stored.action, stored.once, stored.props] as const);
  return tidy({
    ...stored,
    action,
    once,
    props,
    needs: stored.needs?.filter((id) => !isNamed(id)),
  });
}
