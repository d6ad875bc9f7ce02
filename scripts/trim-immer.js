/**
 * Cuts from the inlined Immer what Marea has turned off: freezing, patches, strict copies, and
 * every method but `produce`. Immer decides these at run time, so no bundler can drop them.
 * Each rule puts in the constant that the expression has under Marea's settings.
 */
const RULES = [
  [/const \{ patchPlugin_ \} = \w+;/g, "const patchPlugin_ = undefined;"],
  [/if \(scope\.patches_\)/, "if (false)"],
  [/shouldAutoFreeze\((scope|rootScope)\)/g, "false"],
  [/rootScope\.immer_\.autoFreeze_/, "false"],
  [/isWalkedByFreeze\(target, target\.copy_, key\)/, "false"],
  [/rootScope\.immer_\.shouldUseStrictIteration\(\)/, "false"],
  [/state\.scope_\.immer_\.useStrictShallowCopy_/g, "false"],
  [/function shallowCopy\(base, strict\) \{/, "function shallowCopy(base) { const strict = false;"],
  [/, strict, doFreeze\) \{/, ") { const strict = false, doFreeze = false;"],
  [/const isReplaced = .*/, "const isReplaced = false;"],
  [/&& state\.operationMethod &&/, "&& false &&"],
  [/var immer = new Immer2\(\);/, "var immer = {};"],
  [
    /var Immer2 = class \{[^]*?\n\};/,
    `var Immer2 = class {
      produce(base, recipe) {
        const scope = enterScope(this);
        try {
          recipe(createProxy(scope, base));
        } catch (error) {
          revokeScope(scope);
          throw error;
        }
        leaveScope(scope);
        return processResult(undefined, scope);
      }
    };`,
  ],
];

export function trimImmer(source) {
  return RULES.reduce((code, [pattern, replacement]) => {
    if (code.search(pattern) < 0) throw new Error(`Immer has changed: ${pattern} matches nothing.`);
    return code.replace(pattern, replacement);
  }, source);
}
