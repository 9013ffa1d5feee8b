import { realpath, stat } from "node:fs/promises";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { Blob } from "../../blob/blob.js";
import { DocsluiceError } from "../../core/errors.js";

/**
 * The PDFs that a `file` field names. It holds paths with `;` between them, each bare or, as Zotero, JabRef
 * and Mendeley write them, as `description:path:type`.
 */
export function pdfPaths(field: string): string[] {
  const paths = field.split(/(?<!\\);/).flatMap((item) => {
    const parts = item
      .replaceAll("$\\backslash$", "\\")
      .trim()
      .split(/(?<!\\)(?<!(?:^|:)[A-Za-z](?=:[\\/])):(?!\/\/)/);
    const written = parts.length >= 3 ? parts.slice(1, -1).join(":") : (parts.find(isPdf) ?? "");
    // JabRef may add the address that the file came from.
    const path = isPdf(written) ? written : (parts[1] ?? "");
    const plain = path.replace(/\{\\([_&%#])\}|\\([\\:;_&%#${}])/g, "$1$2").replaceAll("\\", "/");
    return /^file:\/\//i.test(plain) ? percentDecode(plain.slice("file://".length)) : plain;
  });
  return [...new Set(paths.filter((path) => isPdf(path) && !/^https?:/i.test(path)))];
}

const isPdf = (path: string): boolean => /\.pdf$/i.test(path);

/** The folders that a bibliography may read from. A file's content must not be able to name any file on the machine. */
export class AllowedFolders {
  private constructor(
    /** Each folder as given and with its links followed. */
    private readonly folders: string[],
    private readonly source: string,
  ) {}

  /** A bibliography from a store, an archive or memory has no folder of its own. */
  static async of({ source }: Blob, allowed: string[]): Promise<AllowedFolders> {
    const isLocal = isAbsolute(source) && (await isFile(source));
    const given = [...(isLocal ? [dirname(source)] : []), ...allowed.map((folder) => resolve(folder))];
    const real = await Promise.all(given.map((folder) => realpath(folder).catch(() => folder)));
    return new AllowedFolders([...new Set([...given, ...real])], source);
  }

  async open(path: string, key: string): Promise<Blob> {
    // Mendeley leaves out the first slash of an absolute path.
    const candidates = [...this.folders.map((folder) => resolve(folder, path)), resolve(sep, path)];
    const inside = candidates.filter((candidate) => this.#holds(candidate));
    let isOutside = inside.length === 0;
    for (const candidate of inside) {
      const real = await realpath(candidate).catch(() => undefined);
      if (real === undefined) continue;
      if (!this.#holds(real)) isOutside = true;
      else if (await isFile(real)) return Blob.fromPath(real, { mimeType: "application/pdf" });
    }
    const [code, why] = isOutside
      ? ([
          "ACCESS_DENIED",
          "is outside the folders that may be read. Add its folder to bibtex.allowedFolders.",
        ] as const)
      : (["NOT_FOUND", "was not found. Export the bibliography with its files."] as const);
    throw new DocsluiceError(code, `the file ${JSON.stringify(path)} of the entry ${key} ${why}`, {
      source: this.source,
    });
  }

  #holds(path: string): boolean {
    return this.folders.some((folder) => {
      const way = relative(folder, path);
      return way.split(sep)[0] !== ".." && !isAbsolute(way);
    });
  }
}

const isFile = (path: string): Promise<boolean> =>
  stat(path).then(
    (stats) => stats.isFile(),
    () => false,
  );
