import picomatch from "picomatch";
import { hasExtension, normalizeExtension } from "../blob/mime.js";
import type { Context } from "../core/context.js";
import { DocsluiceError } from "../core/errors.js";
import { invalidOption } from "../core/options.js";
import { isGenerated, warnOfGenerated } from "./generated.js";
import type { SelectionOptions } from "./selection-options.js";

type Matcher = (path: string) => boolean;

const toList = (value: string | string[] = []): string[] => [value].flat();
const lastName = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
// Brackets in "report (1).pdf" are text, unless they follow the sign of an extended glob.
const tidy = (pattern: string): string =>
  pattern.replace(/^\.?\/|\/$/g, "").replace(/(?<![\\@!?*+])\(([^()]*)\)/g, "\\($1\\)");

/** Decides which paths below a root are loaded. Paths are relative to the root, with `/` between names. */
export class Selection {
  readonly #options: SelectionOptions;
  readonly #required: Matcher[];
  readonly #excluded: Matcher;
  readonly #extensions: string[];
  readonly #maxDepth: number;
  /** Matches the hidden names that a pattern spells out, as `**\/.github/*.yml` does. */
  readonly #spelledOut: Matcher;

  /** `pattern` is the part of the source that is a glob, if any. */
  constructor(options: SelectionOptions, pattern?: string) {
    const globs = toList(options.glob).map((glob) => withSlashes(glob));
    const wanted = globs.filter((glob) => !/^!(?!\()/.test(glob));
    const negated = globs.filter((glob) => !wanted.includes(glob)).map((glob) => glob.slice(1));
    const groups = [toList(pattern), wanted].filter((group) => group.length > 0).map((group) => group.map(tidy));
    if (options.recursive === false && groups.flat().some((glob) => glob.includes("/"))) {
      throw invalidOption('"recursive: false" contradicts a glob that looks in subfolders. Drop one of the two.');
    }
    const excludes = [...toList(options.exclude).flatMap(readingsOf), ...negated].map((glob) =>
      glob.replace(/\/$/, "").includes("/") ? tidy(glob) : `**/${tidy(glob)}`,
    );
    const names = groups.flat().flatMap((glob) => glob.split("/"));

    this.#options = options;
    this.#required = groups.map((group) => matcher(group));
    this.#excluded = matcher(excludes);
    this.#extensions = toList(options.extensions).map(normalizeExtension);
    this.#maxDepth =
      options.recursive === false ? 1 : Math.min(...groups.map((group) => Math.max(...group.map(depthOf))));
    this.#spelledOut = matcher(names.filter(isHidden));
  }

  /** Whether a folder can hold a selected file, given that its parent can. */
  enters(folder: string): boolean {
    return folder.split("/").length < this.#maxDepth && this.#allows(folder) && !this.#skips(`${folder}/`);
  }

  /** Whether a file is selected, given that its folder was entered. */
  includes(file: string): boolean {
    return (
      (this.#extensions.length === 0 || this.#extensions.some((extension) => hasExtension(file, extension))) &&
      this.#allows(file) &&
      !this.#skips(file) &&
      this.#required.every((matches) => matches(file))
    );
  }

  /** Call it for each file that a listing gives. */
  noteSelected(file: string, source: string, context: Context): void {
    if (this.#options.skipGenerated === undefined && isGenerated(file)) warnOfGenerated(source, context);
  }

  /** Call it when a listing has selected nothing. */
  refuseEmpty(source: string): void {
    if (this.#options.allowEmpty) return;
    const detail = "no file matches. Check the path and the glob, exclude and extensions options, or set allowEmpty.";
    throw new DocsluiceError("NO_MATCH", detail, { source });
  }

  #skips(path: string): boolean {
    return this.#options.skipGenerated === true && isGenerated(path);
  }

  #allows(path: string): boolean {
    const name = lastName(path);
    return (this.#options.hidden || !isHidden(name) || this.#spelledOut(name)) && !this.#excluded(path);
  }
}

/**
 * Takes a backslash for Windows' separator, unless it escapes a sign. On Windows no name has a `*` or `?`
 * to escape; elsewhere the backslash must come before a name or `**`.
 */
export function withSlashes(glob: string, isWindows = process.platform === "win32"): string {
  const separator = isWindows ? /\\\\|\\(?![()[\]{}!+@|])/g : /\\\\|\\(?=[\p{L}\p{N}_]|\*\*|$)/gu;
  return glob.replace(separator, (found) => (found.length === 2 ? found : "/"));
}

/** A list of exclusions is often shared between systems, and means the same on each. */
const readingsOf = (glob: string): string[] => [...new Set([withSlashes(glob, false), withSlashes(glob, true)])];

export function hasGlobSign(text: string): boolean {
  return /[*?]|\[.+\]|\{.+\}|[@!+]\(.+\)/.test(text);
}

function matcher(globs: string[]): Matcher {
  const usable = globs.filter((glob) => glob !== "").map((glob) => glob.normalize());
  if (usable.length === 0) return () => false;
  const matches = picomatch(usable, { dot: true, windows: false });
  // macOS and some archives keep an accent apart from its letter, and a keyboard does not.
  return (path) => matches(path.normalize());
}

// Office keeps a lock file, ~$report.docx, beside each open document.
const isHidden = (name: string): boolean => name.startsWith(".") || name.startsWith("~$");

const depthOf = (glob: string): number => (glob.includes("**") ? Infinity : glob.split("/").length);
