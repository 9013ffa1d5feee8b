import type { Blob } from "../../blob/blob.js";
import type { BlobParser } from "../../blob/contracts.js";
import type { Context } from "../../core/context.js";
import type { Document } from "../../core/document.js";
import { checkOptions } from "../../core/options.js";
import { formatParser } from "../format.js";
import { withRecipe } from "../recipe.js";
import { CODE_FORMAT, CODE_RULES, type CodeOptions, checkLanguages } from "./format.js";

/** Gives a document for each top-level definition of a source file, and then one for the rest. */
export class LanguageParser implements BlobParser {
  readonly version: string;
  readonly #parser: BlobParser;

  constructor(options: CodeOptions = {}) {
    checkOptions(options, CODE_RULES);
    checkLanguages(options);
    const code = structuredClone(options);
    const { language, parserThreshold = 0, maxChunkSize, languages = [] } = options;
    const settings = JSON.stringify([language, String(parserThreshold), maxChunkSize, languages]);
    this.version = `code/${CODE_FORMAT.version}/${settings}`;
    this.#parser = formatParser(CODE_FORMAT, { code }, () => this);
    withRecipe(this, { parser: "code", code });
  }

  lazyParse(blob: Blob, context?: Partial<Context>): AsyncIterable<Document> {
    return this.#parser.lazyParse(blob, context as Context | undefined);
  }
}
