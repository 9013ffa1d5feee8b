import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { brotliCompress, constants } from "node:zlib";

const BUNDLED = "bash c c_sharp cpp go java javascript kotlin lua perl php python ruby rust scala tsx typescript";
/** The best level is slower by far for little gain, and an install from git waits for it. */
const QUALITY = 5;

const inPackage = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { resolve } = createRequire(import.meta.url);

/** Puts the grammars in grammars/, compressed and with their licences. What is up to date is left alone. */
export async function copyGrammars(): Promise<void> {
  const folder = inPackage("grammars");
  // The Elixir build in tree-sitter-wasm keeps a process from exiting for seconds.
  const elixir = dirname(resolve("tree-sitter-elixir/package.json"));
  const sources = new Map([
    ...BUNDLED.split(" ").map(
      (name) => [`${name}.wasm.br`, resolve(`tree-sitter-wasm/${name}/tree-sitter-${name}.wasm`)] as const,
    ),
    ["elixir.wasm.br", join(elixir, "tree-sitter-elixir.wasm")],
  ]);
  mkdirSync(folder, { recursive: true });

  await Promise.all([...sources].map(([name, source]) => compress(source, join(folder, name))));
  for (const name of readdirSync(folder)) if (name.endsWith(".br") && !sources.has(name)) rmSync(join(folder, name));
  copyFileSync(inPackage("THIRD-PARTY-NOTICES.md"), join(folder, "THIRD-PARTY-NOTICES.md"));
  copyFileSync(join(elixir, "LICENSE"), join(folder, "LICENSE-elixir"));
}

async function compress(source: string, target: string): Promise<void> {
  // An installer may keep a file's old modification time, but not its time of change.
  if ((statSync(target, { throwIfNoEntry: false })?.mtimeMs ?? 0) > statSync(source).ctimeMs) return;
  const params = { [constants.BROTLI_PARAM_QUALITY]: QUALITY, [constants.BROTLI_PARAM_LGWIN]: 24 };
  const partial = `${target}.${process.pid}`;
  writeFileSync(partial, await promisify(brotliCompress)(readFileSync(source), { params }));
  renameSync(partial, target);
}
