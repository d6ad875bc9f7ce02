/** Turns an example into scripts that have the same lines. Babel's parser finds the errors, and Sucrase removes the types. */
import { parse } from "@babel/parser";
import { transform } from "sucrase";
import { checkImports } from "./imports.js";

const LOOPS = /^(While|DoWhile|For|ForOf|ForIn)Statement$/;

/** Throws an error with the `line` of the mistake. */
function parseModule(code) {
  try {
    return parse(code, { sourceType: "module", plugins: ["typescript"] }).program;
  } catch (error) {
    const reason = error.message.replace(/\.? \(\d+:\d+\)$/, ".");
    const hint = reason.includes("'yield'")
      ? " A handler that yields needs a * before its name."
      : "";
    throw Object.assign(new SyntaxError(reason + hint), { line: error.loc?.line });
  }
}

function* loopsIn(node) {
  if (LOOPS.test(node.type)) yield node;
  for (const child of Object.values(node).flat()) {
    if (child?.type) yield* loopsIn(child);
  }
}

/** Wraps each loop's body in a check, which throws if the page has been busy for too long. */
function guardLoops(code, program) {
  const insertions = [...loopsIn(program)].flatMap(({ body, loc }) => [
    { at: body.start, text: `{checkLoop(${loc.start.line});` },
    { at: body.end, text: "}" },
  ]);
  let guarded = code;
  for (const { at, text } of insertions.sort((a, b) => b.at - a.at)) {
    guarded = guarded.slice(0, at) + text + guarded.slice(at);
  }
  return guarded;
}

/** Returns `{ name, code }` for the files of the manual that `entry` imports, and last for `entry` itself. */
export function compile(entry, files, started = new Set()) {
  started.add(entry);
  const program = parseModule(files[entry]);
  checkImports(program);
  const source = guardLoops(files[entry], program);
  const { code } = transform(source, {
    transforms: ["typescript", "imports"],
    disableESTransforms: true,
  });
  const imported = [];
  const linked = code.replace(/require\('(\.[^']*)\.js'\)/g, (original, path) => {
    const name = new URL(`${path}.ts`, `file:///${entry}`).pathname.slice(1);
    if (!(name in files)) return original;
    if (!started.has(name)) imported.push(...compile(name, files, started));
    return `require('${name}')`;
  });
  return [...imported, { name: entry, code: linked }];
}
