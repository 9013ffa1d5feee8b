import { type Stats, statSync } from "node:fs";
import { access, readdir, readFile, realpath } from "node:fs/promises";
import { dirname, join, sep } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { absolutePath } from "../blob/absolute-path.js";
import { fileError, statInPool } from "../blob/file.js";
import { type Context, checkReadable, warning } from "../core/context.js";
import { codeOf, DocsluiceError } from "../core/errors.js";
import type { IgnoreRules } from "./ignore-rules.js";
import type { Selection } from "./selection.js";

export interface FoundFile {
  /** The path as reached from the root given. */
  path: string;
  /** The absolute path. */
  source: string;
  stats: Stats;
}

interface WalkedFolder {
  inode: string;
  path: string;
}

/** Files are examined this many at a time, which keeps the thread pool busy and the first one near. */
const BATCH_SIZE = 128;
/** How long the examining of one batch may hold the event loop. */
const MAX_BLOCKING_MS = 2;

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
    this.#absoluteRoot = asFolder(absolutePath(root));
    this.#givenRoot = join(root, "x").slice(0, -1);
  }

  async *batches(): AsyncGenerator<FoundFile[]> {
    yield* this.#walk("", [], this.gitignore ? await this.#rulesAboveRoot() : undefined);
  }

  /** `folder` is relative to the root, and empty or ends with `/`. */
  async *#walk(folder: string, ancestors: WalkedFolder[], outerRules?: IgnoreRules): AsyncGenerator<FoundFile[]> {
    const absolute = this.#absoluteRoot + folder;
    let names: string[];
    let identity: WalkedFolder;
    try {
      await checkReadable(absolutePath(absolute), this.context);
      const { dev, ino } = await statInPool(absolute, { bigint: true });
      identity = { inode: `${dev}:${ino}`, path: absolute };
      if (await isAmong(identity, ancestors)) return;
      // Without their types, which would double the wait for a large folder's first file.
      names = (await readdir(absolute)).sort();
    } catch (cause) {
      const error = cause instanceof DocsluiceError ? cause : fileError(cause, absolutePath(absolute));
      if (folder === "") throw error;
      return this.context.fail(error);
    }

    const rules = this.gitignore ? await withRulesOf(absolute, outerRules) : undefined;
    const isIgnored = (path: string): boolean =>
      this.gitignore && (`/${path}`.endsWith("/.git/") || rules?.ignores(this.#absoluteRoot + path) === true);
    /** Folders wait here, the next last, for the names that sort before their `/`: a.txt comes before a/b.txt. */
    const waiting: string[] = [];
    for (let start = 0; start < names.length; start += BATCH_SIZE) {
      this.context.signal?.throwIfAborted();
      const paths = names.slice(start, start + BATCH_SIZE).map((name) => folder + name);
      let found: FoundFile[] = [];
      for (const [at, result] of (await this.#statAll(paths.map((path) => this.#absoluteRoot + path))).entries()) {
        const path = paths[at] as string;
        while ((waiting.at(-1) ?? path) < path) {
          yield found;
          found = [];
          yield* this.#walk(waiting.pop() as string, [...ancestors, identity], rules);
        }
        const stats = result.status === "fulfilled" ? result.value : undefined;
        const source = toNative(this.#absoluteRoot + path);
        if (stats?.isDirectory()) {
          if (this.selection.enters(path) && !isIgnored(`${path}/`)) waiting.push(`${path}/`);
        } else if (result.status === "rejected") {
          yield found;
          found = [];
          if (!isIgnored(path)) this.#reportUnreadable(path, source, result.reason);
        } else if (stats?.isFile() && this.selection.includes(path) && !isIgnored(path)) {
          this.selection.noteSelected(path, source, this.context);
          found.push({ path: this.#givenRoot + toNative(path), source, stats });
        }
      }
      yield found;
    }
    for (const next of waiting.reverse()) yield* this.#walk(next, [...ancestors, identity], rules);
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
    return results.concat(await Promise.allSettled(paths.slice(results.length).map((path) => statInPool(path))));
  }

  #reportUnreadable(path: string, source: string, cause: unknown): void {
    const isWanted = this.selection.includes(path);
    if (codeOf(cause) === "ENOENT" || codeOf(cause) === "ELOOP") {
      const why = source.includes("\uFFFD") ? "its name is not UTF-8" : "it is a broken link, or was just removed";
      if (isWanted) this.context.warn(warning("NOT_FOUND", source, `skipped: ${why}.`));
    } else if (isWanted || this.selection.enters(path)) {
      this.context.fail(fileError(cause, source));
    }
  }

  /** Inside a repository, the .gitignore files of the folders above apply too. */
  async #rulesAboveRoot(): Promise<IgnoreRules | undefined> {
    const above: string[] = [];
    for (let folder = absolutePath(this.root); !(await exists(join(folder, ".git"))); folder = dirname(folder)) {
      if (dirname(folder) === folder) return undefined;
      above.unshift(asFolder(dirname(folder)));
    }
    let rules: IgnoreRules | undefined;
    for (const folder of above) rules = await withRulesOf(folder, rules);
    // A root that is itself ignored was asked for by name.
    return rules?.ignores(this.#absoluteRoot) ? undefined : rules;
  }
}

/** Some network and FUSE file systems give every folder the same inode, so a match is confirmed by the real path. */
async function isAmong(folder: WalkedFolder, ancestors: WalkedFolder[]): Promise<boolean> {
  for (const { inode, path } of ancestors) {
    if (inode === folder.inode && (await realpath(path)) === (await realpath(folder.path))) return true;
  }
  return false;
}

async function withRulesOf(folder: string, outer: IgnoreRules | undefined): Promise<IgnoreRules | undefined> {
  const file = `${folder}.gitignore`;
  if (!(await statInPool(file).catch(() => {}))?.isFile()) return outer;
  const text = await readFile(file, "utf8").catch((cause) => Promise.reject(fileError(cause, file)));
  return new (await import("./ignore-rules.js")).IgnoreRules(folder, text, outer);
}

const exists = (path: string): Promise<boolean> =>
  access(path).then(
    () => true,
    () => false,
  );

const toNative = (path: string): string => (sep === "/" ? path : path.replaceAll("/", sep));

const asFolder = (path: string): string => path.replaceAll(sep, "/").replace(/\/?$/, "/");
