import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";

const JOINED = "eager.js";

const specifier = (from: string, to: string): string => `./${relative(from, to).replaceAll("\\", "/")}`;

/**
 * In a CommonJS project, tsx runs this file twice: turned into CommonJS for `require`, and as it is for what loads
 * later. The first run's modules serve both, or a Blob of one would be no Blob to the other.
 */
function joinedEntry(dist: string, modules: string[]): string {
  const code = modules.map((path) => readFileSync(join(dist, path), "utf8")).join("");
  // The place tells two installs apart, and the hash two versions in one bundle.
  const name = `docsluice ${createHash("sha256").update(code).digest("hex").slice(0, 16)} `;
  return [
    ...modules.map((path, at) => `import * as module${at} from "./${path}";`),
    `const key = Symbol.for("${name}" + import.meta.url?.split("?")[0]);`,
    `export const modules = (globalThis[key] ??= [${modules.map((_, at) => `module${at}`).join(", ")}]);`,
    // Joining renames some classes. esbuild's keepNames would undo that, but slows the making of every closure.
    "for (const [name, value] of modules.flatMap(Object.entries))",
    '  if (typeof value === "function" && value.name !== name) Object.defineProperty(value, "name", { value: name });',
  ].join("\n");
}

/**
 * Joins the modules that importing the package loads into one file, since Node takes most of a millisecond for each.
 * Each keeps its path as a re-export, so that what loads later shares the same classes.
 */
export async function joinEagerModules(dist: string): Promise<void> {
  const leaveLazy: Plugin = {
    name: "leave-lazy-imports",
    setup: ({ onResolve }) =>
      onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
        kind === "dynamic-import" ? { path: specifier(dist, resolve(resolveDir, path)), external: true } : undefined,
      ),
  };
  const options = {
    absWorkingDir: dist,
    bundle: true,
    platform: "node",
    format: "esm",
    packages: "external",
    ignoreAnnotations: true,
    plugins: [leaveLazy],
  } satisfies BuildOptions;
  const survey = { ...options, write: false, metafile: true, outdir: ".", outbase: ".", allowOverwrite: true } as const;

  const modules = Object.keys((await build({ ...survey, entryPoints: ["index.js"] })).metafile.inputs);
  const { outputs } = (await build({ ...survey, entryPoints: modules })).metafile;
  const contents = joinedEntry(dist, modules);
  await build({ ...options, stdin: { contents, resolveDir: dist }, outfile: JOINED });

  for (const [at, path] of modules.entries()) {
    const file = join(dist, path);
    const from = specifier(dirname(file), join(dist, JOINED));
    const names = outputs[path]?.exports.join(", ");
    writeFileSync(file, `import { modules } from "${from}";\nexport const { ${names} } = modules[${at}];\n`);
  }
}
