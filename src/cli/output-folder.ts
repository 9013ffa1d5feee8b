import { existsSync } from "node:fs";
import { basename, extname, isAbsolute, join, normalize, resolve, sep } from "node:path";
import { toLocalPath } from "../blob/blob.js";
import { schemeOf } from "../loaders/uri.js";
import type { ListedFile } from "../pipeline/listing.js";

const GLOB_PART = /[^/]*[*?[{].*/s;
/** Windows refuses these in a name, and a colon could name a drive. */
const REFUSED_SIGNS = process.platform === "win32" ? /[\p{Cc}:*?"<>|]/gu : /\p{Cc}/gu;

/** The folder or prefix that a source's files lie under, ending in a separator. */
function rootOf(source: string): string {
  if (schemeOf(source) !== "file") return source.replace(GLOB_PART, "").replace(/\/?$/, "/");
  const path = toLocalPath(source);
  return join(resolve(existsSync(path) ? path : path.replace(GLOB_PART, "")), sep);
}

/** Gives each converted file its path in `--out-dir`. No name, whoever chose it, leads outside that folder. */
export class OutputFolder {
  readonly #folder: string;
  readonly #roots: string[];
  readonly #taken = new Set<string>();

  constructor(folder: string, sources: string[]) {
    this.#folder = join(resolve(toLocalPath(folder)), sep);
    this.#roots = sources.map(rootOf);
  }

  /** Whether a file that was come across is the output of this run or of an earlier one. */
  holds({ blob: { source }, named }: Pick<ListedFile, "blob" | "named">): boolean {
    if (named || !source.startsWith(this.#folder)) return false;
    if (!this.#roots.some((root) => root.startsWith(this.#folder))) return true;
    // The outputs lie among the sources, each beside its own.
    return source.endsWith(".md") && (source.includes(`!${sep}`) || existsSync(source.slice(0, -".md".length)));
  }

  /** A free path for a file, or for the member of it whose source is given, and whether its name had to change. */
  claim(file: ListedFile, source: string): { path: string; isRenamed: boolean } {
    const parts = (this.#nameOf(file) + source.slice(file.blob.source.length)).split(/[/\\]/);
    const inside = parts.filter((part) => !/^[. ]*$/.test(part)).map((part) => part.replace(REFUSED_SIGNS, "_"));
    const name = join(this.#folder, inside.join(sep) || "unnamed");
    const stem = name.slice(0, name.length - extname(name).length);
    for (let count = 1; ; count++) {
      const path = count === 1 ? `${name}.md` : `${stem} (${count})${extname(name)}.md`;
      // Elsewhere, file systems take names that differ in case for the same.
      const key = process.platform === "linux" ? path : path.toLowerCase();
      if (this.#taken.has(key)) continue;
      this.#taken.add(key);
      return { path, isRenamed: count > 1 };
    }
  }

  /** A file that was found keeps its path below its source. One that was named keeps a path below the working folder. */
  #nameOf({ blob: { source, path, init }, named }: ListedFile): string {
    if (path === undefined) return source.startsWith("bytes:") ? "stdin" : "index";
    if (named) return init.local && !isAbsolute(path) && !normalize(path).startsWith("..") ? path : basename(path);
    const root = this.#roots.find((root) => source.startsWith(root));
    return root ? source.slice(root.length) : path;
  }
}
