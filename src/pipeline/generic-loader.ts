import { resolveFileType } from "../blob/mime.js";
import { collect, deferred } from "../core/iterables.js";
import { once } from "../core/once.js";
import { checkOptions, hasMethod, invalidOption, pickOptions } from "../core/options.js";
import type { BlobLoader } from "../loaders/blob-loader.js";
import { type Source, toBlobLoader } from "../loaders/sources.js";
import type { Document } from "../model/document.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { createParser, PARSER_RULES, type ParserOptions } from "../parsers/routing/create-parser.js";
import { recipeOf } from "../parsers/routing/recipe.js";
import { isParser } from "../parsers/routing/router.js";
import { checkParallelOptions } from "../workers/options.js";
import { LOAD_RULES, type LoadOptions, RUN_RULES, type RunOptions } from "./options.js";
import type { Plan } from "./plan.js";

const loading = once(() => import("./load.js"));

/** Joins a source of blobs to a parser. Nothing is read until it is iterated, and it can be iterated again. */
export class GenericLoader implements AsyncIterable<Document> {
  /** @internal */
  readonly plan: Plan;

  constructor(blobs: BlobLoader, parser: BlobParser = createParser(), options: RunOptions = {}) {
    if (!hasMethod(blobs, "yieldBlobs")) {
      throw invalidOption("new GenericLoader takes a BlobLoader. For a path or URI, use GenericLoader.from.");
    }
    if (!isParser(parser)) throw invalidOption("The second argument must be a parser, with a lazyParse method.");
    checkOptions(options, RUN_RULES);
    if (options.fileType) resolveFileType(options.fileType);
    checkParallelOptions(options, parser);
    this.plan = { blobs, parser, options: withStructure(options, parser), allowEmpty: blobs.allowEmpty };
  }

  static from(source: Source | Source[], options: LoadOptions = {}): GenericLoader {
    checkOptions(options, LOAD_RULES);
    const loader = new GenericLoader(
      toBlobLoader(source, options),
      createParser(pickOptions<ParserOptions>(options, PARSER_RULES)),
      pickOptions<RunOptions>(options, RUN_RULES),
    );
    loader.plan.allowEmpty ||= options.allowEmpty;
    return loader;
  }

  lazyLoad(): AsyncIterable<Document> {
    return deferred(async () => (await loading()).load(this.plan));
  }

  load(): Promise<Document[]> {
    return collect(this.lazyLoad());
  }

  [Symbol.asyncIterator](): AsyncIterator<Document> {
    return this.lazyLoad()[Symbol.asyncIterator]();
  }
}

/** `structure` is set if the caller asked the loader or its parser for it, or if a transformer works on it. */
function withStructure(options: RunOptions, parser: BlobParser): RunOptions {
  if (options.structure ?? recipeOf(parser)?.structure) return { ...options, structure: true };
  if (!options.transformers?.some((transformer) => transformer.withOwnStructure)) return options;
  const transformers = options.transformers.map((transformer) => transformer.withOwnStructure?.() ?? transformer);
  return { ...options, structure: true, transformers };
}

/** Loads everything into an array. To keep memory flat, iterate `GenericLoader.from` instead. */
export async function loadDocuments(source: Source | Source[], options?: LoadOptions): Promise<Document[]> {
  return await GenericLoader.from(source, options).load();
}
