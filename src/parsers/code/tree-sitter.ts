import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { brotliDecompressSync } from "node:zlib";
import type * as TreeSitter from "web-tree-sitter";
import { toLocalPath } from "../../blob/blob.js";
import { codeOf, messageOf } from "../../core/errors.js";
import { missingAsset } from "../../core/optional.js";
import { invalidOption } from "../../core/options.js";
import { compileOnce } from "./compile-once.js";
import { type CodeLanguage, isBuiltIn } from "./languages.js";

/**
 * Gives a text's syntax tree, which lives until the work that was given this function ends, or nothing if that
 * takes too long. The first call is for the file, and all later ones share a second budget of the same size.
 */
export type ParseTree = (text: string) => TreeSitter.Node | undefined;

/** The file is beyond tree-sitter. The message says why. */
export class ParseAbandoned extends Error {}

/** A dense file's tree takes over 100 bytes a character, and WebAssembly has 2 GiB. */
const MAX_CHARACTERS = 16_000_000;
/** The lexer is handed this much at a time. It asks again each time that it steps back out of what it has. */
const READ_CHARACTERS = 1024;
/**
 * Recovery from errors can take quadratic time. Real files stay several times below these bounds: characters
 * read for each one in the file, which is the same on every run, and CPU time, for work that reads nothing.
 */
const MAX_READS = { base: 4_000_000, perCharacter: 100 };
const MAX_MICROSECONDS = { base: 3_000_000, perCharacter: 20 };
/** Asking for the CPU time is slow, so it is done at one in this many progress reports: never, for most files. */
const CLOCK_INTERVAL = 512;

interface TreeSitterRuntime {
  library: typeof TreeSitter;
  parsers: Map<string, Promise<TreeSitter.Parser>>;
}

let current: Promise<TreeSitterRuntime> | undefined;

/** Loads a copy of tree-sitter that is ours alone, so that one whose memory is spoilt can be replaced. */
async function startRuntime(): Promise<TreeSitterRuntime> {
  try {
    const require = createRequire(import.meta.url);
    const path = require.resolve("web-tree-sitter");
    const shared = require.cache[path];
    delete require.cache[path];
    const library: typeof TreeSitter = require(path);
    if (shared) require.cache[path] = shared;
    else delete require.cache[path];
    const wasmBinary = await readFile(require.resolve("web-tree-sitter/web-tree-sitter.wasm"));
    await library.Parser.init({ wasmBinary, printErr() {} });
    return { library, parsers: new Map() };
  } catch (cause) {
    throw missingAsset("web-tree-sitter", cause);
  }
}

async function readShipped(grammar: string): Promise<Uint8Array> {
  try {
    return brotliDecompressSync(await readFile(new URL(`../../../grammars/${grammar}.wasm.br`, import.meta.url)));
  } catch (cause) {
    throw missingAsset(`The ${grammar} grammar`, cause);
  }
}

async function loadParser({ Parser, Language }: typeof TreeSitter, language: CodeLanguage): Promise<TreeSitter.Parser> {
  const { name, grammar } = language;
  if (isBuiltIn(language)) return new Parser().setLanguage(Language.loadSync(compileOnce(await readShipped(grammar))));
  try {
    return new Parser().setLanguage(await Language.load(await readFile(toLocalPath(grammar))));
  } catch (error) {
    const cause =
      codeOf(error) === "ENOENT" ? "there is no such file" : messageOf(error) || "it is built for another version";
    throw invalidOption(`The grammar of "${name}", ${grammar}, could not be loaded by web-tree-sitter: ${cause}.`);
  }
}

/** Runs `work`, which must not wait for anything, and then frees the trees that it made. */
export async function withParser<Result>(
  language: CodeLanguage,
  length: number,
  work: (parse: ParseTree) => Result,
): Promise<Result> {
  if (length > MAX_CHARACTERS) {
    throw new ParseAbandoned(`it has more than ${MAX_CHARACTERS.toLocaleString("en-US")} characters`);
  }
  current ??= startRuntime();
  const runtime = current;
  const { library, parsers } = await runtime;
  const loading = parsers.get(language.grammar) ?? loadParser(library, language);
  parsers.set(language.grammar, loading);
  const parser = await loading.catch((error) => {
    parsers.delete(language.grammar);
    throw error;
  });
  // Another file may have spoilt the runtime meanwhile.
  if (runtime !== current) return withParser(language, length, work);

  const trees: TreeSitter.Tree[] = [];
  const budgets = [new ParseBudget(length), new ParseBudget(length)];
  try {
    return work((text) => {
      const budget = (budgets.length > 1 ? budgets.shift() : budgets[0]) as ParseBudget;
      const tree = parser.parse((at) => budget.read(text, at), null, { progressCallback: () => budget.isSpent() });
      if (tree) trees.push(tree);
      else parser.reset();
      return budget.isSpent() ? undefined : tree?.rootNode;
    });
  } catch (error) {
    if (!(error instanceof RangeError) && (error as Error).name !== "RuntimeError") throw error;
    current = undefined;
    throw new ParseAbandoned(`the ${language.name} grammar ran out of memory or failed on it`);
  } finally {
    if (runtime === current) for (const tree of trees) tree.delete();
  }
}

class ParseBudget {
  #reads: number;
  #reports = 0;
  #deadline: number | undefined;

  constructor(private readonly length: number) {
    this.#reads = MAX_READS.base + MAX_READS.perCharacter * length;
  }

  /** Once the budget is spent the text seems to end, which stops even a lexer that reports no progress. */
  read(text: string, at: number): string {
    if (this.#reads < 0) return "";
    const splitsPair = (text.codePointAt(at + READ_CHARACTERS - 1) ?? 0) > 0xffff;
    const piece = text.slice(at, at + READ_CHARACTERS + (splitsPair ? 1 : 0));
    this.#reads -= piece.length;
    return piece;
  }

  isSpent(): boolean {
    if (++this.#reports % CLOCK_INTERVAL === 0) {
      const { user } = process.cpuUsage();
      this.#deadline ??= user + MAX_MICROSECONDS.base + MAX_MICROSECONDS.perCharacter * this.length;
      if (user > this.#deadline) this.#reads = -1;
    }
    return this.#reads < 0;
  }
}
