import { join } from "node:path";
import ts from "typescript";
import { entryFiles, usesSource } from "../../scripts/source.js";
import { root } from "../../scripts/tools.js";

/** Compiles texts as if they were files in the project's root. Gives `{ file, line, message }` for each error. */
export function compile(sources) {
  const options = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    moduleDetection: ts.ModuleDetectionKind.Force,
    types: ["node"],
  };
  const declarations = [];
  if (usesSource) {
    options.paths = Object.fromEntries([...entryFiles].map(([name, file]) => [name, [file]]));
    options.target = ts.ScriptTarget.ES2024;
    declarations.push(join(root, "src/model/draft/internal.d.ts"));
  }
  const pathOf = (name) => join(root, name).replaceAll("\\", "/");
  const texts = new Map(Object.entries(sources).map(([name, text]) => [pathOf(name), text]));
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => texts.get(path) ?? ts.sys.readFile(path);
  host.fileExists = (path) => texts.has(path) || ts.sys.fileExists(path);
  host.directoryExists = undefined;
  return ts
    .getPreEmitDiagnostics(ts.createProgram([...texts.keys(), ...declarations], options, host))
    .map(({ file, start, messageText }) => ({
      file: file?.fileName.slice(pathOf("/").length),
      line: file && file.getLineAndCharacterOfPosition(start).line + 1,
      message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    }));
}
