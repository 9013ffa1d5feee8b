import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Copies the built package to where it finds transformers.js, as it does in a user's project. Gives its `dist`. */
export function installWithTransformers(project: string) {
  const installed = join(project, "node_modules/docsluice");
  for (const name of ["dist", "package.json"]) {
    cpSync(here(`../../../${name}`), join(installed, name), { recursive: true });
  }
  symlinkSync(here("../../../node_modules"), join(installed, "node_modules"));
  symlinkSync(here("../node_modules/@huggingface"), join(project, "node_modules/@huggingface"));
  return join(installed, "dist");
}
