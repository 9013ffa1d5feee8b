import type { Blob } from "../../blob/blob.js";
import type { Context } from "../../core/context.js";
import { describeLength } from "../../core/length.js";
import { checkOptions } from "../../core/options.js";
import type { Document } from "../../model/document.js";
import type { BlobParser } from "../blob-parser.js";
import type { BuiltInFormat } from "../format.js";
import { type FormatOptions, formatNamed } from "../formats.js";
import { formatParser } from "../routing/format-parser.js";
import { withRecipe } from "../routing/recipe.js";
import { CODE, CODE_RULES, type CodeOptions, checkCodeOptions } from "./options.js";

/** Gives a document for each top-level definition of a source file, and then one for the rest. */
export class LanguageParser implements BlobParser {
  readonly version: string;
  readonly #parser: BlobParser;

  constructor(options: CodeOptions = {}) {
    checkOptions(options, CODE_RULES);
    checkCodeOptions(options);
    const { length, ...data } = options;
    const code: CodeOptions = { ...structuredClone(data), length };
    const { language, parserThreshold = 0, maxChunkSize, languages = [] } = options;
    const settings = JSON.stringify([language, String(parserThreshold), maxChunkSize, languages]);
    this.version = `code/${CODE.version}/${settings}${length ? describeLength(length) : ""}`;
    this.#parser = formatParser(formatNamed(CODE.name) as BuiltInFormat<FormatOptions>, { code }, () => this);
    withRecipe(this, { parser: "code", code });
  }

  lazyParse(blob: Blob, context?: Partial<Context>): AsyncIterable<Document> {
    return this.#parser.lazyParse(blob, context as Context | undefined);
  }
}
