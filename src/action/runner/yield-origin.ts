/**
 * Tells whether a stream that yields after its abort is in a `finally` block, whose commits count,
 * or is handing in a late result, which does not. JavaScript has no way to ask a generator where it
 * is suspended, so this looks for the recipe's text in the handler's.
 */
import { Mutation } from "../../model/mutation.js";

export type YieldOrigin = "body" | "finally" | "likely body" | "likely finally";

/** Comments, strings, templates and regular expressions. A brace inside one opens no block. */
const LITERAL =
  /\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|(?<=[(,=:[!&|?;+*<>{-]\s*)\/(?:\\.|\[(?:\\.|[^\]])*\]|[^/\n])+\//g;

/** A recipe that is defined elsewhere is given the benefit of the doubt if a `finally` block yields. */
export function originOfYield(value: unknown, handlerSource: string): YieldOrigin {
  if (!(value instanceof Mutation)) return "body";
  const recipe = String(value.recipe);
  const blocks = finallyBlocksOf(handlerSource);
  if (blocks.includes(recipe)) {
    const isInBodyToo = handlerSource.split(recipe).length > blocks.split(recipe).length;
    return isInBodyToo ? "likely finally" : "finally";
  }
  if (handlerSource.includes(recipe)) return "body";
  return blocks.includes("yield") ? "likely finally" : "likely body";
}

function finallyBlocksOf(source: string): string {
  const code = source.replace(LITERAL, (literal) => " ".repeat(literal.length));
  let blocks = "";
  for (const match of code.matchAll(/\bfinally\s*\{/g)) {
    const start = match.index + match[0].length;
    let end = start;
    for (let depth = 1; depth && end < code.length; end++) {
      if (code[end] === "{") depth++;
      if (code[end] === "}") depth--;
    }
    blocks += source.slice(start, end);
  }
  return blocks;
}
