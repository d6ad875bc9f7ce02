import { ambient, currentFrame } from "../action/ambient.js";
import { quote } from "../action/name.js";
import { Mutation } from "../model/mutation.js";
import { name } from "./name.js";
import { Stage, tempOf, wasNamed } from "./temp.js";

/** The real id of each `onYield` that names one. Another mutation may borrow that function. */
const naming = new WeakMap<object, unknown>();

function check(id: unknown, real: unknown): void {
  const temp = tempOf(id);
  if (!["string", "number", "bigint"].includes(typeof real) || tempOf(real) || Number.isNaN(real)) {
    throw new TypeError(
      `identify() needs the id that the server made, and got ${quote(real)}. Wait for the answer with yield* io(), and pass its id.`,
    );
  }
  // In a later invocation, tempId() has given the real id.
  const isOwn = currentFrame()?.run.identity?.ids?.some((made) => made[2] === id);
  const known = temp ? temp.real : isOwn || (id === real && wasNamed(id)) ? id : undefined;
  if (!temp && known === undefined) {
    throw new TypeError(`identify() takes an id from tempId() first, and ${quote(id)} is none.`);
  }
  if (known !== undefined && known !== real) {
    throw new Error(
      `identify() was called twice for one id, with ${quote(known)} and ${quote(real)}. Make a tempId() for each row.`,
    );
  }
}

export function identification(id: unknown, real: unknown): Mutation {
  if (ambient?.kind === "recipe")
    throw new Error("identify() is to be yielded, outside the recipe.");
  check(id, real);
  const temp = tempOf(id);
  const mutation = new Mutation(() => {}, identification);
  const run = ambient?.kind === "body" && ambient.run;
  if (run && run.runner) {
    const isCue = ({ onYield }: Mutation): boolean => naming.get(onYield!) === real;
    mutation.onYield = () => {
      if (temp?.stage === Stage.Named) check(id, real);
      else if (temp) name(temp, real, { run, isCue });
    };
    naming.set(mutation.onYield, real);
  } else if (temp) name(temp, real);
  return mutation;
}
