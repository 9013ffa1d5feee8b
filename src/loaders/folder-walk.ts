import { type Dirent, type Stats, statSync, stat as statWithCallback } from "node:fs";
import { access, readdir, readFile } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { promisify } from "node:util";
import { fileError } from "../blob/file.js";
import { type Context, warning } from "../core/context.js";
import { codeOf } from "../core/errors.js";
import { IgnoreRules } from "./ignore-rules.js";
import type { Selection } from "./selection.js";

export interface FoundFile {
  /** The path as reached from the root given. */
  path: string;
  /** The absolute path. */
  source: string;
  stats: Stats;
}

/** Files are examined this many at a time, which keeps the thread pool busy and the first one near. */
const BATCH_SIZE = 128;
/** How long the examining of one batch may hold the event loop. */
const MAX_BLOCKING_MS = 2;

// Twice as fast as the one in fs/promises.
const stat = promisify(statWithCallback);

/** Walks a folder depth first, so that paths come in the order that an object store would list them. */
export class FolderWalk {
  readonly #absoluteRoot: string;
  readonly #givenRoot: string;

  constructor(
    private readonly root: string,
    private readonly selection: Selection,
    private readonly gitignore: boolean,
    private readonly context: Context,
  ) {
    this.#absoluteRoot = asFolder(resolve(root));
    this.#givenRoot = join(root, "x").slice(0, -1);
  }

  async *batches(): AsyncGenerator<FoundFile[]> {
    yield* this.#walk("", [], this.gitignore ? await this.#rulesAboveRoot() : undefined);
  }

  /** `folder` is relative to the root, and empty or ends with `/`. */
  async *#walk(folder: string, ancestors: string[], outerRules?: IgnoreRules): AsyncGenerator<FoundFile[]> {
    const absolute = this.#absoluteRoot + folder;
    let names: string[];
    let identity: string;
    try {
      const { dev, ino } = await stat(absolute, { bigint: true });
      identity = `${dev}:${ino}`;
      if (ancestors.includes(identity)) return;
      names = await sortedNames(absolute);
    } catch (cause) {
      const error = fileError(cause, resolve(absolute));
      if (folder === "") throw error;
      return this.context.fail(error);
    }

    const rules = this.gitignore ? await withRulesOf(absolute, outerRules) : undefined;
    let files: string[] = [];
    for (const name of names) {
      const path = folder + name;
      const isFolder = name.endsWith("/");
      if (!(isFolder ? this.selection.enters(path.slice(0, -1)) : this.selection.includes(path))) continue;
      if (this.gitignore && (name === ".git/" || rules?.ignores(absolute + name))) continue;
      if (!isFolder) files.push(path);
      if (isFolder || files.length === BATCH_SIZE) {
        yield* this.#examine(files);
        files = [];
      }
      if (isFolder) yield* this.#walk(path, [...ancestors, identity], rules);
    }
    yield* this.#examine(files);
  }

  async *#examine(files: string[]): AsyncGenerator<FoundFile[]> {
    this.context.signal?.throwIfAborted();
    if (files.length === 0) return;
    const results = await this.#statAll(files.map((file) => this.#absoluteRoot + file));
    let found: FoundFile[] = [];
    for (const [index, result] of results.entries()) {
      const path = this.#givenRoot + toNative(files[index] ?? "");
      const source = toNative(this.#absoluteRoot + files[index]);
      if (result.status === "fulfilled") {
        if (result.value.isFile()) found.push({ path, source, stats: result.value });
        continue;
      }
      yield found;
      found = [];
      this.#reportUnreadable(source, result.reason);
    }
    yield found;
  }

  /** A cached stat takes a tenth as long in this thread as through the pool. Slow ones, as over a network, go there. */
  async #statAll(paths: string[]): Promise<PromiseSettledResult<Stats>[]> {
    const results: PromiseSettledResult<Stats>[] = [];
    await nextTurn();
    for (
      const deadline = performance.now() + MAX_BLOCKING_MS;
      results.length < paths.length && performance.now() < deadline;
    ) {
      try {
        results.push({ status: "fulfilled", value: statSync(paths[results.length] as string) });
      } catch (reason) {
        results.push({ status: "rejected", reason });
      }
    }
    return results.concat(await Promise.allSettled(paths.slice(results.length).map((path) => stat(path))));
  }

  #reportUnreadable(source: string, cause: unknown): void {
    if (codeOf(cause) === "ENOENT" || codeOf(cause) === "ELOOP") {
      const why = source.includes("\uFFFD") ? "its name is not UTF-8" : "it is a broken link, or was just removed";
      this.context.warn(warning("NOT_FOUND", source, `skipped: ${why}.`));
    } else {
      this.context.fail(fileError(cause, source));
    }
  }

  /** Inside a repository, the .gitignore files of the folders above apply too. */
  async #rulesAboveRoot(): Promise<IgnoreRules | undefined> {
    const above: string[] = [];
    for (let folder = resolve(this.root); !(await exists(join(folder, ".git"))); folder = dirname(folder)) {
      if (dirname(folder) === folder) return undefined;
      above.unshift(asFolder(dirname(folder)));
    }
    let rules: IgnoreRules | undefined;
    for (const folder of above) rules = await withRulesOf(folder, rules);
    // A root that is itself ignored was asked for by name.
    return rules?.ignores(this.#absoluteRoot) ? undefined : rules;
  }
}

/** The names in a folder, with `/` after those of folders and of links to folders. */
async function sortedNames(folder: string): Promise<string[]> {
  const names: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const isFolder = entry.isSymbolicLink() ? await leadsToFolder(folder, entry) : entry.isDirectory();
    names.push(isFolder ? `${entry.name}/` : entry.name);
  }
  return names.sort();
}

async function leadsToFolder(folder: string, link: Dirent): Promise<boolean> {
  return (await stat(folder + link.name).catch(() => {}))?.isDirectory() ?? false;
}

async function withRulesOf(folder: string, outer: IgnoreRules | undefined): Promise<IgnoreRules | undefined> {
  const file = `${folder}.gitignore`;
  if (!(await stat(file).catch(() => {}))?.isFile()) return outer;
  const text = await readFile(file, "utf8").catch((cause) => Promise.reject(fileError(cause, file)));
  return new IgnoreRules(folder, text, outer);
}

const exists = (path: string): Promise<boolean> =>
  access(path).then(
    () => true,
    () => false,
  );

const toNative = (path: string): string => (sep === "/" ? path : path.replaceAll("/", sep));

const asFolder = (path: string): string => path.replaceAll(sep, "/").replace(/\/?$/, "/");
