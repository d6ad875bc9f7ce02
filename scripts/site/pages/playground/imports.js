/** The frame has all of Marea as one object, so it would not notice a wrong import. */
import { exported } from "./address.js";

const mistake = (message, node) =>
  Object.assign(new SyntaxError(message), { line: node.loc.start.line });

export function checkImports(program) {
  const entries = Object.keys(exported);
  for (const { type, source, specifiers } of program.body) {
    if (type !== "ImportDeclaration" || !/^marea(\/|$)/.test(source.value)) continue;
    const entry = source.value;
    if (!entries.includes(entry)) {
      throw mistake(`Marea has no entry "${entry}". It has: ${entries.join(", ")}.`, source);
    }
    for (const { imported } of specifiers) {
      if (!imported || exported[entry].includes(imported.name)) continue;
      const other = entries.find((one) => exported[one].includes(imported.name));
      const hint = other ? ` Import it from "${other}".` : "";
      throw mistake(`"${entry}" has no export "${imported.name}".${hint}`, imported);
    }
  }
}
