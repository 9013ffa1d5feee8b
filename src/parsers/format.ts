import type { Blob } from "../blob/blob.js";
import type { BudgetedContext } from "../blob/budget.js";
import type { Rule } from "../core/options.js";
import type { Document, Reading } from "../model/document.js";
import type { BlobParser } from "./blob-parser.js";

/** What a built-in parser is given. */
export interface ParseContext extends BudgetedContext {
  /** Parses what is found inside a file, such as an attachment. */
  readonly router: BlobParser;
  /** How many archives or messages the blob is inside. */
  readonly nesting: number;
  /** For an Office file that is locked. */
  readonly password?: string;
}

/**
 * A reader yields readings, and the finished documents of the files inside its own. It may yield many readings as
 * one iterable, since a promise for each row would cost more than the row does.
 */
export type ReaderOutput = Reading | Iterable<Reading> | Document;

export type Reader<Options> = (blob: Blob, context: ParseContext, options: Options) => AsyncIterable<ReaderOutput>;

/** What is known of a format before its reader is loaded. `Options` is the part of the load options that it reads. */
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
  /** The group of options whose `format` it follows, if that is not the one of its own name. */
  formatFrom?: string;
}

export interface BuiltInFormat<Options> extends Format<Options> {
  /** Imports the format's code, at its first file. */
  load: () => Promise<Reader<Options>>;
}

export type OptionsOf<Row> = Row extends Format<infer Options> ? Options : never;
