import { join } from "node:path";
import { root } from "../tools.js";

export const folder = join(root, "scripts/site");
/** The pages as the generator gets them, and the finished site. Each build makes both anew. */
export const staged = join(folder, "build/pages");
export const output = join(folder, "build/site");
export const base = `/${process.env.SITE_BASE ?? "marea"}/`.replace(/\/+/g, "/");
