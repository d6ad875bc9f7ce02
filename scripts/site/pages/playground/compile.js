import { transform } from "sucrase";

/**
 * Turns an example, and the files of the manual that it imports, into CommonJS with the same lines.
 * A syntax error has its `loc`.
 */
export function compile(entry, files, modules = {}) {
  modules[entry] = transform(files[entry], {
    transforms: ["typescript", "imports"],
    disableESTransforms: true,
  }).code.replace(/require\('(\.[^']*)\.js'\)/g, (_, path) => {
    const name = new URL(`${path}.ts`, `file:///${entry}`).pathname.slice(1);
    if (name in files && !(name in modules))
      compile(name, files, Object.assign(modules, { [entry]: "" }));
    return `require('${name}')`;
  });
  return modules;
}
