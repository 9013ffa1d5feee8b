import type { Blob } from "../blob/blob.js";
import type { Budget } from "../blob/budget.js";
import type { BlobParser } from "../blob/contracts.js";
import { type Context, resolveContext } from "../core/context.js";
import type { Document } from "../core/document.js";
import { deferred } from "../core/iterables.js";
import { type Rule, rule } from "../core/options.js";

/** What a built-in parser is given. */
export interface ParseContext extends Context {
  /** Parses what is found inside a file, such as an attachment. */
  readonly router: BlobParser;
  /** How many archives or messages the blob is inside. */
  readonly nesting: number;
  readonly budget: Budget;
}

export type Parse<Options> = (blob: Blob, context: ParseContext, options: Options) => AsyncIterable<Document>;

/** A row of the table of built-in formats. `Options` is the part of the load options that it reads. */
export interface Format<Options> {
  /** What `parser: "csv"` calls it. */
  name: string;
  types: readonly string[];
  /** Extensions that the options add to its types. */
  extensions?: (options: Options) => string[];
  /** Whether it only explains why its types are not read, so that they are not listed as supported. */
  refuses?: (options: Options) => boolean;
  /** Raise it when the same bytes give other documents, so that `sync` parses them again. */
  version: number;
  /** Rules for the options that it adds. */
  rules?: Record<string, Rule>;
  /** Throws for options that contradict each other. */
  check?: (options: Options) => void;
  /** Imports the format's code, at its first file. */
  load: () => Promise<Parse<Options>>;
}

export type OutputFormat = "markdown" | "text";

export interface RichTextOptions {
  /** Whether rich formats come out as Markdown (the default) or as plain text. */
  format?: OutputFormat;
}

/** For a parser's own `format`, which overrides the general one. */
export const FORMAT_RULE = rule.oneOf(["markdown", "text"]);

const loaded = new WeakMap<object, Parse<never>>();

/** `router` parses members, unless the blob came through a router of the caller's. */
export function formatParser<Options>(
  format: Format<Options>,
  options: Options,
  router: () => BlobParser,
): BlobParser & { refuses?: boolean } {
  return {
    refuses: format.refuses?.(options),
    lazyParse: (blob, context: Partial<ParseContext> = {}) =>
      deferred(async () => {
        const parse = loaded.get(format) ?? (await format.load());
        loaded.set(format, parse);
        context.parsedAs?.(format.name);
        const parseContext: ParseContext = {
          ...resolveContext(context),
          router: context.router ?? router(),
          nesting: context.nesting ?? 0,
          budget: context.budget ?? { expandedBytes: 0, members: 0 },
        };
        return (parse as Parse<Options>)(blob, parseContext, options);
      }),
  };
}
