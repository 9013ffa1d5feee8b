import type { Blob } from "../blob/blob.js";
import type { Context } from "../core/context.js";
import type { BlobLoader } from "../loaders/blob-loader.js";
import type { Document } from "../model/document.js";
import type { BlobParser } from "../parsers/blob-parser.js";
import { recipeOf } from "../parsers/routing/recipe.js";
import { resolveModule } from "../workers/options.js";
import { importParsers, parserWith } from "../workers/parser-module.js";
import type { RunOptions } from "./options.js";

/** What a `GenericLoader` is to do. */
export interface Plan {
  blobs: BlobLoader;
  parser: BlobParser;
  options: RunOptions;
  allowEmpty?: boolean;
  /** Whether the built-in parsers cut each file into as few documents as they can. */
  wholeFiles?: boolean;
  /** Tells the files that the run itself writes, which are no part of its source. */
  isOutput?: (file: { blob: Blob; named: boolean }) => boolean;
  /** Gives a listed blob the name that an earlier run knew it by, and the key that its ids and shard follow from. */
  knownAs?: (blob: Blob) => { blob: Blob; key: string };
}

/** A file whose turn will come. Work on it may have begun. */
export interface StartedFile {
  /** Its documents, without ids. Warnings and failures go to `context` as they are reached. */
  documents(context: Context): AsyncIterable<Document>;
  /** Lets go of whatever it holds. It is called exactly once, read or not. */
  close(): Promise<void>;
}

/** Where files are parsed: in this process, or in a pool of others. */
export interface Executor {
  /** How many files may be started ahead of the one being read. */
  readonly filesAhead: number;
  /** Whether it can parse nothing more, as when a child process could not be started. */
  readonly isStopped?: boolean;
  /** The bytes that a file holds while it waits. */
  bytesHeld(blob: Blob): number;
  start(blob: Blob): StartedFile;
  close(): Promise<void>;
}

export function modulePathOf({ options }: Plan): string | undefined {
  return options.pool ? options.pool.modulePath : resolveModule(options.parserModule);
}

/** The plan's parser, with whatever its `parserModule` adds. */
export async function parserFor(plan: Plan): Promise<BlobParser> {
  const modulePath = modulePathOf(plan);
  const recipe = recipeOf(plan.parser);
  if (!recipe || (modulePath === undefined && !plan.wholeFiles)) return plan.parser;
  return parserWith(recipe, modulePath === undefined ? {} : await importParsers(modulePath), plan.wholeFiles);
}
