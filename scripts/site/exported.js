/** The names that the package exports, as the compiler finds them. */
import ts from "typescript";
import { entryFiles } from "../source.js";

/** `export type { Fault }` exports a class as a type alone. */
const isValue = (exported, symbol) =>
  symbol.flags & ts.SymbolFlags.Value &&
  !exported.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);

function readEntries() {
  const program = ts.createProgram([...entryFiles.values()], {
    module: ts.ModuleKind.NodeNext,
    noLib: true,
  });
  const checker = program.getTypeChecker();
  const entries = [...entryFiles].map(([entry, file]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    return [entry, module ? checker.getExportsOfModule(module) : []];
  });
  return { checker, entries };
}

/** For each entry, such as "marea/query": what can be imported from it. */
export function namesByEntry() {
  const { entries } = readEntries();
  return Object.fromEntries(
    entries.map(([entry, symbols]) => [entry, symbols.map(({ name }) => name)]),
  );
}

/** All values and types. A namespace such as `use` stands for its members. */
export function publicNames() {
  const { checker, entries } = readEntries();
  const names = { values: [], types: [] };
  function collect(symbols, prefix) {
    for (const exported of symbols) {
      const isAlias = exported.flags & ts.SymbolFlags.Alias;
      const symbol = isAlias ? checker.getAliasedSymbol(exported) : exported;
      if (symbol.flags & ts.SymbolFlags.ValueModule && !(symbol.flags & ts.SymbolFlags.Function))
        collect(checker.getExportsOfModule(symbol), `${exported.name}.`);
      else names[isValue(exported, symbol) ? "values" : "types"].push(prefix + exported.name);
    }
  }
  for (const [, symbols] of entries) collect(symbols, "");
  return names;
}
