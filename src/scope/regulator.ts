import { currentFrame } from "../action/call-context.js";
import { actOnce } from "../action/defer.js";
import { type Name, isLifecycle } from "../action/name.js";
import type { Run } from "../action/run.js";
import type { Regulator } from "../action/task.js";
import { type Member, type Rule, type Scope, page } from "./scope.js";

/** Whether the newest policy that matches lets an action start. */
export function isAllowed(scope: Scope, name: Name, member?: object): boolean {
  if (!scope.ruleCount || isLifecycle(name)) return true;
  const own = member && scope.ownRules.get(member)?.get(name);
  let newest: Rule | undefined;
  for (const rule of [scope.rules.get(undefined), scope.rules.get(name), own]) {
    if (rule && rule.order > (newest?.order ?? 0)) newest = rule;
  }
  return newest?.allow ?? true;
}

/** `names` is `undefined` for all actions, and `"self"` for the caller. */
type Act = (scope: Scope, names: Name[] | "self" | undefined, caller?: Run) => void;

const abort: Act = (scope, names, caller) => {
  if (names === "self") return caller!.abort();
  for (const member of [...page.busy]) {
    if (member.scope("regulator") !== scope) continue;
    // Every numeric enum starts at 0, so a numeric name matches only in the caller's own store.
    const isOwn = Object.is(member, caller?.engine);
    const named = names?.filter((name) => isOwn || typeof name !== "number");
    member.abort((run) => run !== caller && (named?.includes(run.name) ?? true));
  }
};

const policy =
  ({ allow }: { allow: boolean }): Act =>
  (scope, names, caller) => {
    scope.ruleCount++;
    const rule = { allow, order: scope.ruleCount };
    const member = caller?.engine;
    for (const name of names === "self" ? [caller!.name] : (names ?? [undefined])) {
      if (names !== "self" && typeof name !== "number") scope.rules.set(name, rule);
      else if (member) {
        scope.ownRules.set(member, (scope.ownRules.get(member) ?? new Map()).set(name, rule));
      }
    }
  };

/** The regulator of an action's scope, or with no action that of the page. */
export function createRegulator(run?: Run, member?: Member): Regulator {
  const selection = (verb: string, act: Act): Regulator["abort"] => {
    const call = (names: Parameters<Act>[1]): void => {
      const caller = run ?? currentFrame()?.run;
      if (names === "self" && !caller) {
        throw new Error(`regulator: ${verb}.self() needs an action. Use task.regulator.`);
      }
      const scope = member?.scope("regulator") ?? page;
      actOnce(`${verb} ${[names].flat().map(String).join()}`, () => act(scope, names, caller));
    };
    return {
      all: () => call(undefined),
      matching: (...names) => call(names),
      self: () => call("self"),
    };
  };
  return {
    abort: selection("abort", abort),
    policy: {
      allow: selection("allow", policy({ allow: true })),
      disallow: selection("disallow", policy({ allow: false })),
    },
  };
}

/**
 * Aborts actions across the page, and decides which may start.
 *
 * @example
 * addEventListener("offline", () => regulator.policy.disallow.matching("save"));
 */
export const regulator: Regulator = /* @__PURE__ */ createRegulator();
