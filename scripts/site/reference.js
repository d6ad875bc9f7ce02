import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Application, Converter, ReflectionKind } from "typedoc";
import { root } from "../tools.js";
import { staged } from "./places.js";

/** Writes a page for each import path, from the source's comments. */
export async function writeReference() {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const paths = Object.keys(exports).filter((path) => exports[path].types && path !== "./hot");
  const app = await Application.bootstrapWithPlugins({
    entryPoints: paths.map((path) => join(root, "src", path, "index.ts").replaceAll("\\", "/")),
    tsconfig: join(root, "tsconfig.json"),
    plugin: [import.meta.resolve("typedoc-plugin-markdown")].map((url) => new URL(url).pathname),
    out: join(staged, "reference"),
    name: "Reference from the source",
    readme: "none",
    entryFileName: "index",
    router: "module",
    parametersFormat: "table",
    interfacePropertiesFormat: "table",
    enumMembersFormat: "table",
    sanitizeComments: true,
    useHTMLEncodedBrackets: true,
    hidePageHeader: true,
    hideBreadcrumbs: true,
    disableSources: true,
    excludeExternals: true,
    excludeInternal: true,
    validation: { notExported: false },
    logLevel: "Warn",
  });
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getChildrenByKind(ReflectionKind.Module))
      module.name = module.name === "index" ? "marea" : `marea/${module.name}`;
  });
  const project = await app.convert();
  if (!project) throw new Error("The reference could not be made.");
  await app.generateOutputs(project);
}
